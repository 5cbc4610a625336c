import type { Strings } from '../../theme/index.ts';
import type { FileItem } from '../props/file-props.ts';
import { shownName } from './shown-name.ts';

export interface FileRules {
  types: readonly string[] | undefined;
  maxBytes: number | undefined;
  /** How many files the input holds at most, and how many more it has room for. */
  max: number;
  room: number;
}

/** So that a hundred wrong files do not fill the screen. */
const MOST_NAMED = 3;

export function fitsTypes(type: string, types: readonly string[] | undefined): boolean {
  const [kind, format] = (type.split(';')[0]!.trim().toLowerCase() || 'application/octet-stream').split('/');
  return (types ?? ['*/*']).some((allowed) => {
    const [allowedKind, allowedFormat = ''] = allowed.toLowerCase().split('/');
    const formatFits = allowedFormat.endsWith('*')
      ? format?.startsWith(allowedFormat.slice(0, -1))
      : format === allowedFormat;
    return (allowedKind === '*' || allowedKind === kind) && formatFits;
  });
}

/** Rounded down, so that a file which is said to be larger than a limit is so. */
export function sizeWords(bytes: number, strings: Required<Strings>, locale: string): string {
  const units = [strings.bytes, strings.kilobytes, strings.megabytes, strings.gigabytes];
  const power = [1e3, 1e6, 1e9].filter((unit) => bytes >= unit).length;
  const tenths = Math.floor((bytes * 10) / 1000 ** power);
  return units[power]!(
    new Intl.NumberFormat(locale).format(tenths < 100 ? tenths / 10 : Math.floor(tenths / 10)),
  );
}

// Those whose last word is not what people call them.
const KNOWN_AS: [RegExp, string][] = [
  [/^text\/plain$/, 'TXT'],
  [/^audio\/mpeg$/, 'MP3'],
  [/quicktime$/, 'MOV'],
  [/msword$/, 'DOC'],
  [/ms-excel$/, 'XLS'],
  [/wordprocessingml/, 'DOCX'],
  [/spreadsheetml/, 'XLSX'],
  [/presentationml/, 'PPTX'],
];

function typeWords(type: string, strings: Required<Strings>): string {
  const kinds: Record<string, string> = {
    'image/*': strings.images,
    'video/*': strings.videos,
    'audio/*': strings.recordings,
  };
  const format = /\/(?:x-)?([a-z\d]+)(?:\+\w+)?$/.exec(type)?.[1]?.toUpperCase();
  return kinds[type] ?? KNOWN_AS.find(([pattern]) => pattern.test(type))?.[1] ?? format ?? type;
}

/** The picked files that may be added, and a sentence for what may not. */
export function sortOut(
  picked: readonly FileItem[],
  { types, maxBytes = Infinity, max, room }: FileRules,
  strings: Required<Strings>,
  locale: string,
): { taken: FileItem[]; refusals: string[] } {
  const taken: FileItem[] = [];
  const faults: string[] = [];
  for (const file of picked) {
    if (!fitsTypes(file.type, types)) {
      const names = new Set(types!.map((type) => typeWords(type.toLowerCase(), strings)));
      faults.push(strings.fileWrongType(shownName(file), [...names]));
    } else if ((file.size ?? 0) > maxBytes) {
      faults.push(strings.fileTooLarge(shownName(file), sizeWords(maxBytes, strings, locale)));
    } else taken.push(file);
  }
  const refusals = faults.slice(0, MOST_NAMED);
  if (faults.length > MOST_NAMED) refusals.push(strings.moreFilesRefused(faults.length - MOST_NAMED));
  if (taken.splice(room).length > 0) refusals.push(strings.tooManyFiles(max));
  return { taken, refusals };
}
