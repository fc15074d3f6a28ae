// What follows the code: `locations`, `filter` and the final condition.
import { and, eq, FALSE, implies, not, or, TRUE } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import { refuse } from '../source/finding.js';
import { enforce } from '../source/limits.js';
import type { Span } from '../source/span.js';
import { equals, type Location, type Locations } from './locations.js';
import type { Tokens } from './tokens.js';

export interface Condition {
  readonly quantifier: 'exists' | '~exists' | 'forall';
  readonly proposition: Term;
  /** None if the test states no condition. */
  readonly span?: Span;
  readonly filter?: { readonly term: Term; readonly span: Span };
  /** What herd prints of a final state. */
  readonly observed: ReadonlySet<Location>;
}

class ConditionReader {
  private mentioned = new Set<Location>();
  private depth = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly locations: Locations,
  ) {}

  read(): Condition {
    const { tokens } = this;
    const observed = this.mentioned;
    let filter: Condition['filter'];
    for (let first = tokens.peek(); ; first = tokens.peek()) {
      if (tokens.accept('locations')) {
        this.list();
      } else if (!filter && tokens.accept('filter')) {
        this.mentioned = new Set();
        filter = { term: this.disjunction(), span: tokens.since(first) };
        this.mentioned = observed;
      } else if (!tokens.accept(';')) {
        break;
      }
    }
    const first = tokens.peek();
    if (first.kind === 'end') return { quantifier: 'forall', proposition: TRUE, filter, observed };
    const quantifier = this.quantifier();
    const proposition = this.disjunction();
    const span = tokens.since(first);
    tokens.accept(';');
    if (tokens.accept('locations')) this.list();
    // What follows `with` is what older tools expected of each model.
    if (!tokens.is('with') && tokens.peek().kind !== 'end') tokens.fail('`/\\`, `\\/` or the end of the test');
    return { quantifier, proposition, span, filter, observed };
  }

  private quantifier(): Condition['quantifier'] {
    const { tokens } = this;
    if (tokens.accept('forall')) return 'forall';
    if (tokens.accept('exists') || tokens.accept('final') || tokens.is('(')) return 'exists';
    if (!tokens.accept('~') && !tokens.accept('not')) tokens.fail('`exists`, `~exists` or `forall`');
    tokens.expect('exists');
    return '~exists';
  }

  private list(): void {
    const { tokens } = this;
    tokens.expect('[');
    while (!tokens.accept(']')) {
      if (tokens.accept(';')) continue;
      this.location();
      // A type may follow.
      if (tokens.peek().kind === 'name') tokens.take();
      if (!tokens.is(']')) tokens.expect(';');
    }
  }

  private location(): Location {
    const first = this.tokens.peek();
    const location = this.locations.read(this.tokens);
    if (location.address) {
      const message = `\`${location.name}\` holds the address of \`${location.address}\`, and only numbers can be observed`;
      refuse('type', this.tokens.since(first), message);
    }
    this.mentioned.add(location);
    return location;
  }

  private disjunction(): Term {
    return or(this.separated('\\/', () => and(this.separated('/\\', () => this.implication()))));
  }

  private separated(separator: string, item: () => Term): Term[] {
    const items = [item()];
    while (this.tokens.accept(separator)) items.push(item());
    return items;
  }

  /** In herd `=>` binds more tightly than `/\`. */
  private implication(): Term {
    return this.separated('=>', () => this.operand()).reduceRight((conclusion, it) => implies(it, conclusion));
  }

  private operand(): Term {
    const { tokens } = this;
    let isNegated = false;
    while (tokens.accept('~') || tokens.accept('not')) isNegated = !isNegated;
    const term = tokens.accept('true') ? TRUE : tokens.accept('false') ? FALSE : this.atom();
    return isNegated ? not(term) : term;
  }

  private atom(): Term {
    const { tokens } = this;
    const first = tokens.peek();
    if (tokens.accept('(')) {
      // Generated conditions put each disjunct in the parentheses of the one before it.
      enforce('depth', ++this.depth * 2, tokens.since(first));
      const inner = this.disjunction();
      this.depth--;
      tokens.expect(')');
      return inner;
    }
    const location = this.location();
    const differs = tokens.accept('!=') || tokens.accept('<>');
    if (!differs && !tokens.accept('==')) tokens.expect('=');
    const isLocation = tokens.is('[') || tokens.peek(1).text === ':';
    if (!isLocation && tokens.peek().kind === 'name') {
      const name = tokens.take();
      refuse('type', tokens.since(name), `a comparison with the address of \`${name.text}\` is not supported`);
    }
    const term = isLocation ? eq(location.variable, this.location().variable) : equals(location, tokens.number());
    return differs ? not(term) : term;
  }
}

export function readCondition(tokens: Tokens, locations: Locations): Condition {
  return new ConditionReader(tokens, locations).read();
}
