/** Without the characters that set a direction, which can pass "exe" off as "png" and reverse the sentence around it. */
export function shownName({ name }: { name: string }): string {
  return name.replace(/[\u202A-\u202E\u2066-\u2069]/g, '');
}
