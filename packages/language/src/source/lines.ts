import type { Span } from './span.js';

/** A place as people count it: lines and columns start at 1, and a column is one Unicode code point. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Range {
  readonly start: Position;
  readonly end: Position;
}

/** The lines of a text, which end in LF, CRLF or CR. */
export class Lines {
  private readonly starts: number[] = [0];
  private readonly ends: number[] = [];

  constructor(readonly text: string) {
    for (const match of text.matchAll(/\r\n?|\n/g)) {
      this.ends.push(match.index);
      this.starts.push(match.index + match[0].length);
    }
    this.ends.push(text.length);
  }

  get count(): number {
    return this.starts.length;
  }

  /** The line ending that new lines should get: the text's first. */
  get ending(): string {
    return this.count > 1 ? this.text.slice(this.ends[0], this.starts[1]) : '\n';
  }

  lineAt(offset: number): number {
    let [low, high] = [0, this.count - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low + 1;
  }

  /** A line without its ending. */
  span(line: number): Span {
    return { start: this.starts[line - 1], end: this.ends[line - 1] };
  }

  position(offset: number): Position {
    const line = this.lineAt(offset);
    const start = line === 1 && offset > 0 && this.text.startsWith('\uFEFF') ? 1 : this.starts[line - 1];
    return { line, column: [...this.text.slice(start, offset)].length + 1 };
  }

  range(span: Span): Range {
    return { start: this.position(span.start), end: this.position(span.end) };
  }

  /** The white space that starts the line of an offset. */
  indentationAt(offset: number): string {
    const { start, end } = this.span(this.lineAt(offset));
    return /^[^\S\uFEFF]*/.exec(this.text.slice(start, end))![0];
  }
}
