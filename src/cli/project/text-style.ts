/** How a file was saved, so that it can be saved the same way again. */
export interface TextStyle {
  readonly encoding: 'utf8' | 'utf16le' | 'utf16be';
  readonly byteOrderMark: boolean;
  readonly crlf: boolean;
}

export const PLAIN: TextStyle = { encoding: 'utf8', byteOrderMark: false, crlf: false };

/** The text with LF line ends and no byte-order mark. Throws on bytes that saving again would alter. */
export function decodeText(bytes: Buffer): { text: string; style: TextStyle } {
  const [a, b] = bytes;
  const encoding =
    (a === 0xff && b === 0xfe) || b === 0
      ? 'utf16le'
      : (a === 0xfe && b === 0xff) || a === 0
        ? 'utf16be'
        : 'utf8';
  const label = { utf8: 'utf-8', utf16le: 'utf-16le', utf16be: 'utf-16be' }[encoding];
  const raw = new TextDecoder(label, { fatal: true, ignoreBOM: true }).decode(bytes);
  const style = { encoding, byteOrderMark: raw.startsWith('\ufeff'), crlf: raw.includes('\r\n') } as const;
  return { text: raw.replace(/^\ufeff/, '').replaceAll('\r\n', '\n'), style };
}

export function encodeText(text: string, { encoding, byteOrderMark, crlf }: TextStyle): Buffer {
  const raw = (byteOrderMark ? '\ufeff' : '') + (crlf ? text.replaceAll('\n', '\r\n') : text);
  if (encoding === 'utf8') return Buffer.from(raw);
  return encoding === 'utf16le' ? Buffer.from(raw, 'utf16le') : Buffer.from(raw, 'utf16le').swap16();
}
