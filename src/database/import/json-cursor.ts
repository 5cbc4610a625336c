import { HaversackError } from '../../errors.ts';
import { MAX_RECORD_DEPTH, type RecordLimits } from '../../protocol/limits.ts';
import { isOversized, oversized, ValueScan } from './item-size.ts';
import { notJson, parseJson } from './read-lines.ts';

/** Steps through JSON that arrives in pieces, and hands out the text of one value at a time. */
export class JsonCursor {
  line = 1;
  readonly limits: RecordLimits;
  private readonly pieces: AsyncIterator<string>;
  /** Pieces that were read ahead. */
  private readonly ahead: string[] = [];
  private text = '';
  private at = 0;

  constructor(pieces: AsyncIterator<string>, limits: RecordLimits) {
    this.pieces = pieces;
    this.limits = limits;
  }

  /** The next character that is not white space. Empty at the end. */
  async peek(): Promise<string> {
    do {
      for (; this.at < this.text.length; this.at++) {
        const character = this.text[this.at]!;
        if (character === '\n') this.line++;
        else if (character !== ' ' && character.trim() !== '') return character;
      }
    } while (await this.advance());
    return '';
  }

  /** The next value, which stays unread. Undefined if it is too large for a record. */
  async preview(): Promise<string | undefined> {
    await this.peek();
    const { line } = this;
    const { text, whole } = await this.scan(true);
    this.ahead.unshift(this.text.slice(this.at));
    [this.text, this.at, this.line] = [text, 0, line];
    return whole ? text : undefined;
  }

  /** The next value, refused if it is too large for a record. */
  async value(): Promise<string> {
    const { line } = this;
    const { text, whole } = await this.scan(true);
    if (!whole) throw oversized(line, this.limits);
    return text;
  }

  /** The next value, which is text of any length. */
  async string(): Promise<string> {
    return parseJson((await this.scan(false)).text, `Line ${this.line}`) as string;
  }

  async skip(): Promise<void> {
    const scan = new ValueScan();
    let end;
    while ((end = scan.endIn(this.text, this.at)) < 0 && (await this.advance()));
    this.at = end < 0 ? this.text.length : end;
    this.line += scan.lines;
  }

  /** Stops before each value of the list or object that comes next, with its key. The caller must read the value. */
  async *members(): AsyncGenerator<string | undefined> {
    const closing = (await this.peek()) === '[' ? ']' : '}';
    this.at++;
    if ((await this.peek()) === closing) return void this.at++;
    do {
      const next = await this.peek();
      if (next === closing) throw this.broken(`a comma comes before the "${closing}"`);
      if (closing === '}' && next !== '"')
        throw this.broken(next ? 'a key lacks its quotes' : 'it stops early');
      const key =
        closing === '}' ? (parseJson(await this.value(), `Line ${this.line}`) as string) : undefined;
      if (key !== undefined) await this.expect(':');
      await this.peek();
      yield key;
    } while ((await this.expect(`,${closing}`)) === ',');
  }

  async expectEnd(): Promise<void> {
    if (await this.peek()) throw this.broken('more follows its end');
  }

  /** Once only white space has been read: the text from the start of this line on. */
  async *rest(): AsyncGenerator<string> {
    yield this.text.slice(this.text.lastIndexOf('\n', this.at) + 1);
    while (await this.advance()) yield this.text;
  }

  private async expect(characters: string): Promise<string> {
    const next = await this.peek();
    if (!next) throw this.broken('it stops early');
    if (!characters.includes(next)) throw this.broken(`"${next}" stands where "${characters[0]}" should`);
    this.at++;
    return next;
  }

  private broken(reason: string): HaversackError {
    return notJson(`Line ${this.line}`, reason);
  }

  private async scan(limited: boolean): Promise<{ text: string; whole: boolean }> {
    const scan = new ValueScan();
    for (let text = ''; ;) {
      const end = scan.endIn(this.text, this.at);
      text += this.text.slice(this.at, end < 0 ? undefined : end);
      this.at = end < 0 ? this.text.length : end;
      if (scan.deepest > MAX_RECORD_DEPTH + 1) {
        const message = `Nothing was imported: a record on line ${this.line} is nested more than ${this.limits.recordDepth} levels deep.`;
        throw new HaversackError('too-large', message);
      }
      if (limited && isOversized(scan.size, text.length, this.limits)) return { text, whole: false };
      if (end < 0 && (await this.advance())) continue;
      this.line += scan.lines;
      return { text, whole: true };
    }
  }

  private async advance(): Promise<boolean> {
    const text = this.ahead.shift() ?? ((await this.pieces.next()).value as string | undefined);
    [this.text, this.at] = [text ?? '', 0];
    return text !== undefined;
  }
}
