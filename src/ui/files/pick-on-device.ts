import type * as DocumentPicker from 'expo-document-picker';
import type * as ImagePicker from 'expo-image-picker';
import { Platform } from 'react-native';
import type { FileItem } from '../props/file-props.ts';
import { allowsKind, pickedItem, type PickRequest } from './picking.ts';

declare const require: (name: string) => unknown;

/** Android's photo picker throws when it is given a higher limit. */
const MOST_SELECTED = 100;

function missing(name: string, cause: unknown): Error {
  return new Error(`FileInput needs ${name}. Run \`npx expo install ${name}\`, and build the app again.`, {
    cause,
  });
}

// Metro takes a `require` inside `try` as optional, so an app needs only the picker that it opens.
function imagePicker(): typeof ImagePicker {
  try {
    return require('expo-image-picker') as typeof ImagePicker;
  } catch (cause) {
    throw missing('expo-image-picker', cause);
  }
}

function documentPicker(): typeof DocumentPicker {
  try {
    return require('expo-document-picker') as typeof DocumentPicker;
  } catch (cause) {
    throw missing('expo-document-picker', cause);
  }
}

/** iOS gives a new photo no name. */
function itemsOfMedia({ assets }: ImagePicker.ImagePickerResult): FileItem[] {
  return (assets ?? []).map(({ uri, fileName, mimeType, fileSize, type }) =>
    pickedItem({
      uri,
      name: fileName || `${type === 'video' ? 'video' : 'photo'}${/\.\w+$/.exec(uri)?.[0] ?? ''}`,
      type: mimeType ?? '',
      size: fileSize ?? undefined,
    }),
  );
}

async function fromCamera(): Promise<FileItem[] | 'denied'> {
  const picker = imagePicker();
  // iOS does not ask by itself.
  if (!(await picker.requestCameraPermissionsAsync()).granted) return 'denied';
  // iOS encodes the photo anew, at several times the usual size if left at 1. Android hands over the camera's own file.
  const quality = Platform.OS === 'ios' ? 0.85 : 1;
  try {
    return itemsOfMedia(await picker.launchCameraAsync({ mediaTypes: ['images'], quality }));
  } catch (error) {
    // Before Android 10 it also asks for storage.
    if ((error as { code?: string }).code === 'ERR_USER_REJECTED_PERMISSIONS') return 'denied';
    throw error;
  }
}

/** The system's own picker, which needs no permission. */
async function fromGallery({ types, room }: PickRequest): Promise<FileItem[]> {
  const picker = imagePicker();
  const result = await picker.launchImageLibraryAsync({
    mediaTypes: (['image', 'video'] as const)
      .filter((kind) => allowsKind(types, kind))
      .map((kind) => `${kind}s` as const),
    allowsMultipleSelection: room > 1,
    selectionLimit: room > MOST_SELECTED ? 0 : room,
    orderedSelection: room > 1,
    // JPEG in place of an iPhone's HEIC, which most browsers cannot draw.
    preferredAssetRepresentationMode: picker.UIImagePickerPreferredAssetRepresentationMode.Compatible,
  });
  return itemsOfMedia(result);
}

async function fromFiles({ types, room }: PickRequest): Promise<FileItem[]> {
  const { assets } = await documentPicker().getDocumentAsync({
    type: types ? [...types] : '*/*',
    multiple: room > 1,
    // Android's `content://` URI can be read as it is, so a file that is refused is never copied. iOS may clear its own copy.
    copyToCacheDirectory: Platform.OS === 'ios',
  });
  return (assets ?? []).map(({ uri, name, mimeType, size }) =>
    pickedItem({ uri, name, type: mimeType ?? '', size: size ?? undefined }),
  );
}

/** Gives no files if the user cancels, and `denied` if the app may not use the camera. */
export function pickOnDevice(request: PickRequest): Promise<FileItem[] | 'denied'> {
  return { camera: fromCamera, gallery: fromGallery, files: fromFiles }[request.source](request);
}
