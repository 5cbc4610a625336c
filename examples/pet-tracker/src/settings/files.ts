import { getDocumentAsync } from 'expo-document-picker';

/** Downloads the text as a file. On devices, Metro takes files.native.ts. */
export async function saveFile(name: string, chunks: AsyncIterable<string>): Promise<void> {
  const parts: string[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  const href = URL.createObjectURL(new Blob(parts, { type: 'application/jsonl' }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  // The browser reads the Blob some time after the click.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Undefined if the user cancels. */
export async function pickFile(): Promise<Uint8Array | undefined> {
  const file = (await getDocumentAsync({ base64: false })).assets?.[0]?.file;
  return file && new Uint8Array(await file.arrayBuffer());
}
