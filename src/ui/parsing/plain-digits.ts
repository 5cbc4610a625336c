// The zero of each script: Arabic-Indic, Persian, the scripts of India, Thai, Lao, Tibetan, Myanmar and Khmer.
// prettier-ignore
const zeros = [0x660, 0x6f0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xe50, 0xed0, 0xf20, 0x1040, 0x17e0];

const lookalikes: Record<string, string> = { '。': '.', '،': ',', '、': ',', '−': '-', '–': '-', '’': "'" };

/** Rewrites digits and punctuation in ASCII. NFKC is not used, because it would also turn 2² into 22. */
export function plainDigits(text: string): string {
  return text
    .replace(/[\u061c\u200b-\u200f\u202a-\u202e\u2066-\u2069]/g, '')
    .replace(/\s+/g, ' ')
    .replace(/[^ -~]/g, (character) => {
      const code = character.charCodeAt(0);
      if (code >= 0xff01 && code <= 0xff5e) return String.fromCharCode(code - 0xfee0);
      const zero = zeros.find((each) => code >= each && code <= each + 9);
      return zero === undefined ? (lookalikes[character] ?? character) : String(code - zero);
    })
    .trim();
}
