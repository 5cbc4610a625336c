import { getDocumentAsync } from 'expo-document-picker';
import { File, Paths } from 'expo-file-system';
import { shareAsync } from 'expo-sharing';

/** Offers the text as a file in the system's share sheet. */
export async function saveFile(name: string, chunks: AsyncIterable<string>): Promise<void> {
  const parts: string[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  const file = new File(Paths.cache, name);
  file.create({ overwrite: true });
  await file.write(parts.join(''));
  await shareAsync(file.uri);
}

export async function pickFile(): Promise<Uint8Array | undefined> {
  const picked = (await getDocumentAsync()).assets?.[0];
  return picked && new File(picked.uri).bytes();
}
