import { refuse } from '../source/finding.js';
import { enforce } from '../source/limits.js';
import { spanAt, type Span } from '../source/span.js';

export interface Token extends Span {
  readonly kind: 'name' | 'number' | 'symbol' | 'end';
  readonly text: string;
}

const TOKEN = /\s*(?:(\$?-?(?:0[xX][\da-fA-F]+|\d+))|(%?[A-Za-z_.][\w.]*)|(\/\\|\\\/|=>|==|!=|<>|<<|\(\*|[^]))?/uy;

/** What a test picks up on its way through a PDF or a word processor. */
const DASHES = /[−–‐‑]/g;
const TYPESET = new Map(Object.entries({ '∧': '/\\', '∨': '\\/', '¬': '~', '∼': '~', '˜': '~', '⇒': '=>', '≠': '!=' }));

/** Where the comment that opens at an offset ends. Comments nest. */
export function endOfComment(text: string, start: number): number {
  const brackets = /\(\*|\*\)/g;
  brackets.lastIndex = start;
  for (let depth = 0, match; (match = brackets.exec(text));) {
    depth += match[0] === '(*' ? 1 : -1;
    if (depth === 0) return brackets.lastIndex;
  }
  return refuse('syntax', { start, end: start + 2 }, 'this comment is never closed');
}

/** What follows `<<` is for herd's drawing tools. */
function scan(text: string, offset: number): Token[] {
  const tokens: Token[] = [];
  for (TOKEN.lastIndex = offset; ;) {
    const match = TOKEN.exec(text)!;
    const word = match[1] ?? match[2] ?? match[3];
    if (word === undefined || word === '<<') break;
    const end = TOKEN.lastIndex;
    if (word === '(*') TOKEN.lastIndex = endOfComment(text, end - 2);
    else
      tokens.push({
        kind: match[1] ? 'number' : match[2] ? 'name' : 'symbol',
        text: TYPESET.get(word) ?? word,
        start: end - word.length,
        end,
      });
  }
  tokens.push({ kind: 'end', text: '', ...spanAt(tokens.at(-1)?.end ?? offset) });
  return tokens;
}

export class Tokens {
  private readonly all: readonly Token[];
  private index = 0;

  constructor(text: string, offset: number) {
    this.all = scan(text.replace(DASHES, '-').replaceAll('\u200B', ' '), offset);
  }

  peek(ahead: number = 0): Token {
    return this.all[Math.min(this.index + ahead, this.all.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    if (token.kind !== 'end') this.index++;
    return token;
  }

  is(text: string): boolean {
    return this.peek().text === text;
  }

  accept(text: string): boolean {
    return this.is(text) && ++this.index > 0;
  }

  expect(text: string): void {
    if (!this.accept(text)) this.fail(`\`${text}\``);
  }

  name(what: string): Token {
    return this.peek().kind === 'name' ? this.take() : this.fail(what);
  }

  number(): bigint {
    if (this.peek().kind !== 'number') this.fail('a number');
    const token = this.take();
    enforce('digits', token.text.length, token);
    const magnitude = BigInt(token.text.replace(/^\$?-?/, ''));
    return token.text.includes('-') ? -magnitude : magnitude;
  }

  /** From a token to the last one taken. */
  since(first: Span): Span {
    return { start: first.start, end: Math.max(first.end, this.all[Math.max(0, this.index - 1)].end) };
  }

  fail(expected: string): never {
    const { kind, text, start, end } = this.peek();
    const found = kind === 'end' ? 'the test ends' : `found \`${text.slice(0, 40)}\``;
    return refuse('syntax', { start, end }, `expected ${expected}, but ${found}`);
  }
}
