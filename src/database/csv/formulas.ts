// A spreadsheet runs a cell that starts like a formula, and shows one that starts with an apostrophe as text.

/** Takes in text that starts with apostrophes of its own, so that `unescaped` is exact. */
export const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

export function unescaped(cell: string): string {
  return cell[0] === "'" && FORMULA.test(cell) ? cell.slice(1) : cell;
}
