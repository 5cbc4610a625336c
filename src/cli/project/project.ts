import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { HaversackError } from '../../errors.ts';
import { decodeText, encodeText, PLAIN, type TextStyle } from './text-style.ts';

/** `start` and every folder above it. */
export function upwards(start: string): string[] {
  return dirname(start) === start ? [start] : [start, ...upwards(dirname(start))];
}

/** The user's project. Writes are staged, so that a command can fail, or be a dry run, with nothing changed. */
export class Project {
  readonly root: string;
  private readonly staged = new Map<string, string>();

  constructor(from: string) {
    const root = existsSync(from)
      ? upwards(realpathSync(from)).find((folder) => existsSync(join(folder, 'package.json')))
      : undefined;
    if (!root)
      throw new HaversackError(
        'not-found',
        `There is no package.json in ${resolve(from)} or above it. Run this inside your app.`,
      );
    this.root = root;
  }

  /** From the root, with forward slashes. */
  nameOf(path: string): string {
    return relative(this.root, resolve(this.root, path)).split(sep).join('/');
  }

  has(path: string): boolean {
    return (
      this.staged.has(this.nameOf(path)) ||
      statSync(resolve(this.root, path), { throwIfNoEntry: false })?.isFile() === true
    );
  }

  /** With LF line ends and no byte-order mark, and with staged changes. */
  read(path: string): string | undefined {
    return this.staged.get(this.nameOf(path)) ?? this.onDisk(path)?.text;
  }

  write(path: string, text: string): void {
    this.assertInside(path);
    if (text !== this.read(path)) this.staged.set(this.nameOf(path), text);
  }

  /** Refuses a path that leads out of the project, also by way of a link. */
  assertInside(path: string): void {
    const wanted = resolve(this.root, path);
    const nearest = upwards(wanted).find((place) => lstatSync(place, { throwIfNoEntry: false }))!;
    const inside = existsSync(nearest) ? relative(this.root, realpathSync(nearest)) : '..';
    if (inside.split(sep)[0] !== '..' && !isAbsolute(inside)) return;
    throw new HaversackError(
      'forbidden',
      `${path} leads outside the project (${this.root}), so nothing was written.`,
    );
  }

  /** One line for each staged file. */
  changes(): string[] {
    return [...this.staged.keys()].map(
      (name) => `${existsSync(join(this.root, name)) ? 'change' : 'create'} ${name}`,
    );
  }

  /** Each file keeps its encoding, line ends and permissions, and is replaced in one step. */
  save(): void {
    for (const [name, text] of this.staged) {
      const existing = this.onDisk(name);
      const path = existing ? realpathSync(join(this.root, name)) : join(this.root, name);
      const draft = `${path}.${process.pid}.tmp`;
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(draft, encodeText(text, existing?.style ?? PLAIN), {
        flag: 'wx',
        mode: existing && statSync(path).mode,
      });
      renameSync(draft, path);
    }
    this.staged.clear();
  }

  private onDisk(path: string): { text: string; style: TextStyle } | undefined {
    const file = resolve(this.root, path);
    if (!existsSync(file)) return undefined;
    const bytes = readFileSync(file);
    try {
      return decodeText(bytes);
    } catch (cause) {
      throw new HaversackError(
        'validation',
        `${this.nameOf(path)} is neither UTF-8 nor UTF-16. Save it as UTF-8.`,
        { cause },
      );
    }
  }
}
