import type { FileItem } from '../props/file-props.ts';
import { pickedItem, type PickRequest } from './picking.ts';

export const itemOfFile = (blob: File): FileItem =>
  pickedItem({ name: blob.name, type: blob.type, size: blob.size, blob });

/** A phone or a tablet: nothing is dragged there, and its browser can open the camera. */
export const isTouchScreen = (): boolean =>
  typeof matchMedia === 'function' && matchMedia('(pointer: coarse)').matches;

/** Call it from a press. Some browsers never report a cancelled chooser, so nothing may wait on the result. */
export function pickOnWeb({ source, types, room }: PickRequest): Promise<FileItem[]> {
  document.querySelector('input[data-file-chooser]')?.remove();
  const input = Object.assign(document.createElement('input'), { type: 'file', hidden: true });
  input.dataset.fileChooser = '';
  input.multiple = room > 1 && source !== 'camera';
  input.accept = source === 'camera' ? 'image/*' : (types?.join() ?? '');
  if (source === 'camera') input.setAttribute('capture', 'environment');
  // Safari sends no event from an input that is outside the document.
  document.body.append(input);
  return new Promise((resolve) => {
    const finish = (): void => {
      resolve(Array.from(input.files ?? [], itemOfFile));
      input.remove();
    };
    for (const name of ['change', 'cancel']) input.addEventListener(name, finish);
    input.click();
  });
}
