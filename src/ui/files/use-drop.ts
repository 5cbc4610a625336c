import { useEffect, useLayoutEffect, useRef, useState, type RefObject } from 'react';
import type { View } from 'react-native';
import { elementOf } from '../behaviour/dom.ts';
import type { FileItem } from '../props/file-props.ts';
import { itemOfFile } from './pick-on-web.ts';

/** Takes the files that are dropped on a view in a browser, and the names of any folders. Says whether some are over it. */
export function useDrop(
  view: RefObject<View | null>,
  disabled: boolean,
  onDrop: (files: FileItem[], folders: string[]) => void,
): boolean {
  const [over, setOver] = useState(false);
  const latest = useRef(onDrop);
  useLayoutEffect(() => void (latest.current = onDrop));

  useEffect(() => {
    const element = elementOf(view.current);
    if (!element) return undefined;
    // Entering a child comes before leaving its parent.
    let depth = 0;
    const listener = (event: DragEvent): void => {
      const { type, dataTransfer } = event;
      if (!dataTransfer?.types.includes('Files')) return;
      // Also while disabled, or the browser would leave the form to show the file.
      event.preventDefault();
      dataTransfer.dropEffect = disabled ? 'none' : 'copy';
      if (type === 'dragenter') depth++;
      else if (type !== 'dragover') depth = type === 'drop' ? 0 : Math.max(0, depth - 1);
      setOver(depth > 0);
      if (type !== 'drop' || disabled) return;
      const [files, folders]: [FileItem[], string[]] = [[], []];
      for (const item of Array.from(dataTransfer.items)) {
        const file = item.getAsFile();
        if (file && item.webkitGetAsEntry()?.isDirectory) folders.push(file.name);
        else if (file) files.push(itemOfFile(file));
      }
      latest.current(files, folders);
    };
    const names = ['dragenter', 'dragover', 'dragleave', 'drop'] as const;
    for (const name of names) element.addEventListener(name, listener);
    return () => names.forEach((name) => element.removeEventListener(name, listener));
  }, [view, disabled]);

  return over && !disabled;
}
