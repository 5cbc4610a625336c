import type { Locator } from 'playwright-core';

/** The decoded size of the picture inside an element, and the colour that the screen has at its middle. */
export async function drawnPicture(frame: Locator): Promise<{ size: number[]; color: number[] } | undefined> {
  const picture = frame.getByTestId('picture');
  if ((await picture.locator('img').count()) !== 1) return undefined;
  const screen = (await picture.screenshot()).toString('base64');
  return picture.locator('img').evaluate(async (image: HTMLImageElement, base64) => {
    const shot = await createImageBitmap(
      new Blob([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))]),
    );
    const canvas = new OffscreenCanvas(shot.width, shot.height).getContext('2d')!;
    canvas.drawImage(shot, 0, 0);
    const color = [...canvas.getImageData(shot.width / 2, shot.height / 2, 1, 1).data.slice(0, 3)];
    return { size: [image.naturalWidth, image.naturalHeight], color };
  }, screen);
}
