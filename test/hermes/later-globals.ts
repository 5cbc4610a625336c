// What Hermes 0.12 lacks, and an Expo app has.
import { TextDecoder } from '../../node_modules/expo/src/winter/TextDecoder.ts';

class TextEncoder {
  encode(text: string): Uint8Array {
    return Uint8Array.from(unescape(encodeURIComponent(text)), (byte) => byte.charCodeAt(0));
  }
}

Object.assign(globalThis, { TextDecoder, TextEncoder });
