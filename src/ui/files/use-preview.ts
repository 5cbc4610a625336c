import { useEffect, useState } from 'react';
import { Platform } from 'react-native';
import type { FileItem } from '../props/file-props.ts';

/** The URI of a file's thumbnail, if it is a picture. One that is made for a Blob lasts as long as the caller. */
export function usePreview({ type, uri, blob }: FileItem): string | undefined {
  const isVector = /svg|xml/i.test(type);
  // A blob: URL has the app's origin. Opened in a tab, an SVG would run its scripts there.
  const source = type.startsWith('image/') && !isVector && !uri ? blob : undefined;
  const [made, setMade] = useState<{ source: Blob; url: string }>();
  useEffect(() => {
    if (!source) return undefined;
    const url = URL.createObjectURL(source.slice(0, source.size, type));
    setMade({ source, url });
    return () => URL.revokeObjectURL(url);
  }, [source, type]);

  if (!type.startsWith('image/') || (isVector && Platform.OS !== 'web')) return undefined;
  return uri ?? (made?.source === source ? made?.url : undefined);
}
