export interface TableCell {
  readonly text: string;
  readonly paint?: (text: string) => string;
}

const WIDE =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFF00-\uFF60\u{1F300}-\u{1FAFF}\u{20000}-\u{3FFFD}]/gu;

/** How many columns of a terminal a text takes. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/[\p{M}\u200B-\u200D]/gu, '').replace(WIDE, '  ')].length;
}

/** Lines in which the cells of each column start under each other. */
export function table(rows: readonly (readonly TableCell[])[], separator: string = '  '): string[] {
  const widths: number[] = [];
  for (const row of rows) row.forEach(({ text }, i) => (widths[i] = Math.max(widths[i] ?? 0, widthOf(text))));
  return rows.map((row) =>
    row
      .map(({ text, paint }, i) => (paint && text ? paint(text) : text) + ' '.repeat(widths[i] - widthOf(text)))
      .join(separator)
      .trimEnd(),
  );
}
