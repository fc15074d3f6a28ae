/** A stretch of a source text, in UTF-16 offsets; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export function spanAt(offset: number): Span {
  return { start: offset, end: offset };
}

export function covering(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}

export function sameSpan(a: Span, b: Span): boolean {
  return a.start === b.start && a.end === b.end;
}

const LONGEST_QUOTE = 60;

/** The text of a span as a message shows it: in backticks, on one line, without comments, and short. */
export function quote(text: string, span: Span): string {
  const words = text
    .slice(span.start, span.end)
    .replace(/\/\/[^\r\n]*|\/\*[\s\S]*?\*\//g, ' ')
    .replace(/\s+/g, ' ')
    .replace(/ ?;$/, '')
    .trim();
  const characters = [...words.slice(0, 4 * LONGEST_QUOTE)];
  return `\`${characters.length > LONGEST_QUOTE ? `${characters.slice(0, LONGEST_QUOTE - 1).join('')}…` : words}\``;
}
