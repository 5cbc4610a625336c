import { concatBytes } from '@noble/hashes/utils.js';
import { HaversackError } from '../../errors.ts';

export interface DecoderOptions {
  readonly encoding?: string | undefined;
  /** Whether text that is not Unicode may be taken for what Excel writes in Western Europe and the Americas. */
  readonly mayBeWestern?: boolean;
}

type Decode = (bytes: Uint8Array, last: boolean) => string;

/** How much is read beyond the first byte that is not ASCII, before the encoding is chosen. */
const SAMPLE_BYTES = 4096;
const UNITS_AT_ONCE = 8192;
/** Bytes 0x80 to 0x9f. The others are their own code points. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';
/** What other encodings look like when read as Western: runs of accents, and symbols inside words. */
const NOT_WESTERN =
  /[\ufffdƒˆ˜¤¦¨¬¯¸]|[^\0-\x7f\xa0‘’“”«»…–—]{3}|[a-z][‚„†‡‰‹›¡¢£¥§©±³¶¹¼½¾¿÷žŸ][a-z]|[a-z][À-Þ]|Ã[\xa0-¿]|[a-ln-z][³¹]/;

function unreadable(problem: string, cause?: unknown): HaversackError {
  return new HaversackError('validation', `The data ${problem}; nothing was imported.`, { cause });
}

function textOf(count: number, unitAt: (index: number) => number): string {
  let text = '';
  for (let start = 0; start < count; start += UNITS_AT_ONCE) {
    const length = Math.min(UNITS_AT_ONCE, count - start);
    text += String.fromCharCode(...Array.from({ length }, (_, i) => unitAt(start + i)));
  }
  return text;
}

// Hermes decodes only UTF-8, so the other common encodings are read here.

const western = (bytes: Uint8Array): string =>
  textOf(bytes.length, (i) => (bytes[i]! >> 5 === 4 ? WINDOWS_1252.charCodeAt(bytes[i]! - 0x80) : bytes[i]!));

function utf16(littleEndian: boolean): Decode {
  let odd: Uint8Array = new Uint8Array();
  return (chunk, last) => {
    const bytes = concatBytes(odd, chunk);
    odd = bytes.slice(bytes.length & ~1);
    if (last && odd.length > 0) throw unreadable('is UTF-16 that stops in mid-character. Save it as UTF-8');
    const view = new DataView(bytes.buffer);
    return textOf(bytes.length >> 1, (i) => view.getUint16(i * 2, littleEndian));
  };
}

function standard(encoding: string): Decode {
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  return (bytes, last) => decoder.decode(bytes, { stream: !last });
}

function named(encoding: string): Decode {
  if (/^(?:windows-1252|cp1252|latin-?1|iso-8859-1)$/i.test(encoding)) return western;
  try {
    return standard(encoding);
  } catch (cause) {
    const message = `This platform cannot read the encoding "${encoding}". Save the file as UTF-8.`;
    throw new HaversackError('unsupported', message, { cause });
  }
}

/** By the byte-order mark, or by the zero byte beside a first character that is ASCII. */
function byFirstBytes([a, b, c, d]: Uint8Array): Decode | undefined {
  if ((a === 0x50 && b === 0x4b && c === 3) || (a === 0xd0 && b === 0xcf && c === 0x11))
    throw unreadable('is a workbook or a ZIP archive. Save the sheet as CSV');
  if (a === 0x1f && b === 0x8b) throw unreadable('is compressed with gzip. Unpack it first');
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) throw unreadable('looks like UTF-32. Save it as UTF-8');
  if ((a === 0xff && b === 0xfe) || b === 0) return utf16(true);
  return (a === 0xfe && b === 0xff) || a === 0 ? utf16(false) : undefined;
}

function isUtf8(bytes: Uint8Array, last: boolean): boolean {
  try {
    standard('utf-8')(bytes, last);
    return true;
  } catch {
    return false;
  }
}

function guessedWestern(bytes: Uint8Array): string {
  const text = western(bytes);
  const sign = NOT_WESTERN.exec(text);
  if (sign) throw new Error(`Read as windows-1252, it has "${sign[0]}".`);
  return text;
}

/** Decodes bytes that arrive in pieces. */
export class Decoder {
  private readonly options: DecoderOptions;
  private readonly utf8 = standard('utf-8');
  private chosen: Decode | undefined;
  private held: Uint8Array = new Uint8Array();
  private started = false;
  /** JSON is always Unicode. */
  private isJson: boolean | undefined;

  constructor(options: DecoderOptions) {
    this.options = options;
    if (options.encoding !== undefined) this.chosen = named(options.encoding);
  }

  decode(chunk: Uint8Array, last = false): string {
    // The copy is a plain array of this realm, and is safe from a source that uses its buffer again.
    const bytes = concatBytes(this.held, new Uint8Array(chunk));
    this.held = bytes;
    if (!this.started && bytes.length < 4 && !last) return '';
    if (!this.started) this.chosen ??= byFirstBytes(bytes);
    this.started = true;
    const beyond = this.chosen ? -1 : bytes.findIndex((byte) => byte > 0x7f);
    if (beyond >= 0 && bytes.length - beyond < SAMPLE_BYTES && !last) return '';
    const first = this.isJson === undefined ? bytes.find((byte) => byte > 0x20) : undefined;
    if (first !== undefined) this.isJson = first === 0x5b || first === 0x7b || first === 0xef;
    const mayBeWestern = this.options.mayBeWestern && !this.isJson;
    if (beyond >= 0) this.chosen = mayBeWestern && !isUtf8(bytes, last) ? guessedWestern : this.utf8;
    this.held = new Uint8Array();
    try {
      return (this.chosen ?? this.utf8)(bytes, last);
    } catch (cause) {
      if (cause instanceof HaversackError) throw cause;
      const { encoding } = this.options;
      const cure = mayBeWestern ? `, or name its encoding, as in encoding: 'windows-1250'` : '';
      throw unreadable(
        `is ${encoding ? `not ${encoding}` : 'neither UTF-8 nor UTF-16'}. Save it as UTF-8${cure}`,
        cause,
      );
    }
  }

  /** What is left when the bytes end. */
  flush(): string {
    return this.started || this.held.length > 0 ? this.decode(new Uint8Array(), true) : '';
  }
}
