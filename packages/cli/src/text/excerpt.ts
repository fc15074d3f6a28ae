// Source lines with spans underlined.
import type { Lines, Span } from '@ccm/language/source';
import { eastAsianWidth } from 'get-east-asian-width';
import { printable } from './printable.js';

export interface Label {
  readonly span: Span;
  readonly mark: string;
  readonly message: string;
  readonly paint: (text: string) => string;
}

/** A longer line is cut down to the part around each label. */
const LONGEST_LINE = 160;

function shown(text: string): string {
  return printable(text).replaceAll('\t', '    ').replaceAll('\uFEFF', '');
}

/** The columns that a text takes in a terminal. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text)
    if (!/[\p{M}\p{Cf}]/u.test(character)) width += eastAsianWidth(character.codePointAt(0)!);
  return width;
}

/** The part of its first line that is shown for a span. */
function windowFor(lines: Lines, { start }: Span): Span {
  const line = lines.span(lines.lineAt(start));
  if (line.end - line.start <= LONGEST_LINE) return line;
  const from = Math.max(line.start, start - LONGEST_LINE / 4);
  return { start: from, end: Math.min(line.end, from + LONGEST_LINE) };
}

/** The rows of an excerpt, each a line number (or none) and its text. */
export function excerpt(lines: Lines, labels: readonly Label[]): [gutter: string, text: string][] {
  const rows: [string, string][] = [];
  let last: { line: number; window: Span } | undefined;
  for (const { span, mark, message, paint } of labels.toSorted((a, b) => a.span.start - b.span.start)) {
    const line = lines.lineAt(span.start);
    const window = windowFor(lines, span);
    const whole = lines.span(line);
    const lead = window.start > whole.start ? '…' : '';
    if (last?.window.start !== window.start) {
      if (last && line > last.line + 1) rows.push(['⋮', '']);
      rows.push([
        String(line),
        lead + shown(lines.text.slice(window.start, window.end)) + (window.end < whole.end ? '…' : ''),
      ]);
    }
    last = { line, window };
    const indent = widthOf(lead + shown(lines.text.slice(window.start, span.start)));
    const width = Math.max(1, widthOf(shown(lines.text.slice(span.start, Math.min(span.end, window.end)))));
    rows.push(['', ' '.repeat(indent) + paint(`${mark.repeat(width)} ${printable(message)}`.trimEnd())]);
  }
  return rows;
}
