/** Writes `fill(n)` in place of each `?` or `?n` of a statement. The first parameter is number 1. */
export function fillPlaceholders(sql: string, fill: (number: number) => string): string {
  let last = 0;
  return sql.replace(/'[^']*'|"[^"]*"|\?(\d*)/g, (match, digits?: string) => {
    if (digits === undefined) return match;
    const number = digits === '' ? last + 1 : Number(digits);
    last = Math.max(last, number);
    return fill(number);
  });
}
