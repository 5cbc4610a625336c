import { CameraIcon } from 'phosphor-react-native/src/icons/Camera';
import { ImageIcon } from 'phosphor-react-native/src/icons/Image';
import { PaperclipIcon } from 'phosphor-react-native/src/icons/Paperclip';
import { Platform } from 'react-native';
import type { Strings } from '../../theme/index.ts';
import type { IconSource } from '../atoms/icon.tsx';
import { fitsTypes } from './file-rules.ts';
import { isTouchScreen } from './pick-on-web.ts';
import { allowsKind, allowsOnly, type PickSource } from './picking.ts';

interface PickButton {
  source: PickSource;
  icon: IconSource;
  label: string;
}

/** The ways to get such files on this platform. There is always one. */
export function pickButtons(
  { types, multiple, camera }: { types: readonly string[] | undefined; multiple: boolean; camera: boolean },
  strings: Required<Strings>,
): PickButton[] {
  const web = Platform.OS === 'web';
  const buttons: PickButton[] = [];
  if (allowsOnly(types, 'image')) {
    buttons.push({
      source: 'gallery',
      icon: ImageIcon,
      label: multiple ? strings.choosePhotos : strings.choosePhoto,
    });
  } else {
    // A browser's one chooser offers the gallery too.
    const gallery = !web && (allowsKind(types, 'image') || allowsKind(types, 'video'));
    if (!gallery || !allowsOnly(types, 'image', 'video'))
      buttons.push({
        source: 'files',
        icon: PaperclipIcon,
        label: multiple ? strings.chooseFiles : strings.chooseFile,
      });
    if (gallery) buttons.push({ source: 'gallery', icon: ImageIcon, label: strings.openGallery });
  }
  if (camera && fitsTypes('image/jpeg', types) && (!web || isTouchScreen()))
    buttons.push({ source: 'camera', icon: CameraIcon, label: strings.takePhoto });
  return buttons;
}
