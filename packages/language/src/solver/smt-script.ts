// Many queries as one self-contained SMT-LIB script, for any solver to check.
import { not } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import { application, declaration, literal, sortName } from './smtlib.js';
import type { Query } from './solver.js';

function comment(text: string): string {
  return `; ${text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}\n`;
}

/** Every variable is declared, and every subterm defined, once, before the first query that needs it. */
export class SmtScript {
  private readonly chunks: string[];
  private readonly symbols = new Map<Term, string>();

  constructor(header: readonly string[]) {
    this.chunks = [...header.map(comment), '(set-logic ALL)\n'];
  }

  /** A solver answers `unsat` just if the query is valid. */
  add(title: string, { facts, background, goal }: Query): void {
    const asserted = [...background, ...facts, not(goal)].map((term) => `(assert ${this.symbol(term)})`);
    this.chunks.push(`${comment(title)}(push 1)${asserted.join('')}(check-sat)(pop 1)\n`);
  }

  text(): string {
    return this.chunks.join('');
  }

  private symbol(term: Term): string {
    if (term.kind === 'constant') return literal(term.value);
    let symbol = this.symbols.get(term);
    if (symbol) return symbol;
    if (term.kind === 'variable') {
      symbol = `v${this.symbols.size}`;
      this.chunks.push(`${declaration(term, symbol)} ${comment(term.name)}`);
    } else {
      const body = application(
        term,
        term.args.map((arg) => this.symbol(arg)),
      );
      symbol = `t${this.symbols.size}`;
      this.chunks.push(`(define-fun ${symbol} () ${sortName(term)} ${body})\n`);
    }
    this.symbols.set(term, symbol);
    return symbol;
  }
}
