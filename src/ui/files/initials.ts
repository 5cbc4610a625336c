// Letters that stand alone. Arabic ones would join into a word, and in Chinese one character is the custom.
const PAIRED = /^[\p{Lu}\p{Ll}]/u;

/** The first letters of a name's first and last words. */
export function initials(name: string): string {
  const letters = name.split(/\s+/).flatMap((word) => /[\p{L}\p{N}]\p{M}*/u.exec(word)?.[0] ?? []);
  const [first = '', last] = [letters[0], letters.slice(1).pop()];
  return (last && PAIRED.test(first) && PAIRED.test(last) ? first + last : first).toUpperCase();
}
