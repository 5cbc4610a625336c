import { randomBytes } from 'node:crypto';
import { crc32, deflateSync } from 'node:zlib';

export type Rgb = [number, number, number];

function chunk(name: string, data: Buffer): Buffer {
  const framed = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
  framed.writeUInt32BE(data.length);
  framed.writeUInt32BE(crc32(framed.subarray(4, -4)), framed.length - 4);
  return framed;
}

/** A picture of one colour, as Playwright takes a file. Its top third is noise, so that it is as hard to pack as a photo. */
export function pngFile(name: string, width: number, height: number, color: Rgb) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const rows = Array.from({ length: height }, (_, row) => [
    Buffer.alloc(1),
    row < height / 3 ? randomBytes(width * 3) : Buffer.alloc(width * 3, Buffer.from(color)),
  ]);
  const buffer = Buffer.concat([
    Buffer.from('89504e470d0a1a0a', 'hex'),
    chunk('IHDR', header),
    chunk('IDAT', deflateSync(Buffer.concat(rows.flat()))),
    chunk('IEND', Buffer.alloc(0)),
  ]);
  return { name, mimeType: 'image/png', buffer };
}
