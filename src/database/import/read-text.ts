import { HaversackError } from '../../errors.ts';
import { Decoder, type DecoderOptions } from './decoder.ts';

type Chunk = string | Uint8Array | ArrayBuffer;

/** Text or bytes, whole or in chunks. */
export type TextSource = Chunk | Iterable<Chunk> | AsyncIterable<Chunk>;

const PIECE = 32 * 1024;

export function isChunk(value: unknown): value is Chunk {
  return (
    typeof value === 'string' ||
    ArrayBuffer.isView(value) ||
    Object.prototype.toString.call(value) === '[object ArrayBuffer]'
  );
}

function bytesOf(chunk: Uint8Array | ArrayBuffer): Uint8Array {
  return ArrayBuffer.isView(chunk)
    ? new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    : new Uint8Array(chunk);
}

function notText(): HaversackError {
  return new HaversackError(
    'invalid-argument',
    'Import takes text or bytes. Use JSON.stringify on an object, or insertMany.',
  );
}

async function* decoded(source: TextSource, options: DecoderOptions): AsyncGenerator<string> {
  if (!isChunk(source) && (typeof source !== 'object' || source === null)) throw notText();
  const decoder = new Decoder(options);
  for await (const chunk of isChunk(source) ? [source] : source) {
    if (!isChunk(chunk)) throw notText();
    const whole = typeof chunk === 'string' ? chunk : bytesOf(chunk);
    for (let at = 0; at < whole.length; at += PIECE) {
      yield typeof whole === 'string'
        ? decoder.flush() + whole.slice(at, at + PIECE)
        : decoder.decode(whole.subarray(at, at + PIECE));
    }
  }
  yield decoder.flush();
}

/** The text in small pieces, less its byte-order mark, and with every line ending as `\n`. */
export async function* readText(source: TextSource, options: DecoderOptions = {}): AsyncGenerator<string> {
  let [started, afterReturn] = [false, false];
  for await (const piece of decoded(source, options)) {
    if (piece === '') continue;
    const skipped = started ? afterReturn && piece[0] === '\n' : piece[0] === '\ufeff';
    [started, afterReturn] = [true, piece.endsWith('\r')];
    yield (skipped ? piece.slice(1) : piece).replace(/\r\n?/g, '\n');
  }
}
