export const UNKNOWN_TYPE = 'application/octet-stream';
export const MEDIA_TYPE = /^[a-z0-9][a-z0-9.+_-]{0,126}\/[a-z0-9][a-z0-9.+_-]{0,126}$/;

const OFFICE = 'application/vnd.openxmlformats-officedocument';
// prettier-ignore
const BY_EXTENSION = new Map(Object.entries({
  jpg: 'image/jpeg', jpeg: 'image/jpeg', png: 'image/png', gif: 'image/gif', webp: 'image/webp', avif: 'image/avif',
  heic: 'image/heic', heif: 'image/heif', bmp: 'image/bmp', tiff: 'image/tiff', tif: 'image/tiff', svg: 'image/svg+xml',
  mp4: 'video/mp4', mov: 'video/quicktime', webm: 'video/webm', mp3: 'audio/mpeg', m4a: 'audio/mp4', wav: 'audio/wav',
  ogg: 'audio/ogg', pdf: 'application/pdf', txt: 'text/plain', csv: 'text/csv', json: 'application/json',
  zip: 'application/zip', docx: `${OFFICE}.wordprocessingml.document`, xlsx: `${OFFICE}.spreadsheetml.sheet`,
}));

export function typeOfName(name: string): string {
  return BY_EXTENSION.get(/\.(\w+)$/.exec(name)?.[1]!.toLowerCase() ?? '') ?? UNKNOWN_TYPE;
}

/** Never one that a web view would run. */
export function extensionOf(type: string): string {
  return [...BY_EXTENSION].find(([, known]) => known === type)?.[0].replace('svg', 'bin') ?? 'bin';
}

/** Whether a browser shows this type without running anything in it. */
export function isInert(type: string): boolean {
  return (
    /^(?:(?:image|audio|video)\/[a-z0-9.-]+|application\/pdf|text\/plain)$/.test(type) &&
    !/xml|svg/.test(type)
  );
}
