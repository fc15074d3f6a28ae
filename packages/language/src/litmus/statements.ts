// Instructions as statements of the language. Both the explorer's program and the imported text are made from these.
import { add, constant, eq, ite, le, lt, mod, not, sub, TRUE } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import { refuse } from '../source/finding.js';
import type { Span } from '../source/span.js';
import type { Test } from './columns.js';
import { widthOf, type Location, type Locations } from './locations.js';
import type { Resolved, ResolvedLine } from './resolve.js';

export type Store = readonly [Location, Term];

export type Statement = { readonly span: Span } & (
  | { readonly kind: 'plain' | 'atomic'; readonly stores: readonly Store[] }
  | { readonly kind: 'flush' }
  | { readonly kind: 'if'; readonly test: Term; readonly then: Statement[]; readonly otherwise: Statement[] }
);

export interface Jump {
  readonly kind: 'jump';
  readonly when: Term;
  readonly label: string;
  readonly span: Span;
}

/** Code whose jumps have not yet become branches. */
export type Flat = Statement | Jump | Extract<ResolvedLine, { kind: 'label' }>;

const ZERO = constant(0n);

function setsFlags(line: ResolvedLine): boolean {
  return line.kind === 'instruction' && !['mov', 'xchg', 'mfence'].includes(line.mnemonic);
}

function readsFlags(line: ResolvedLine): boolean {
  return line.kind === 'jump' && line.test !== 'mp';
}

/** Without what lies between an unconditional jump and the next label that a jump leads to. */
function reachable(lines: readonly ResolvedLine[]): ResolvedLine[] {
  const targets = new Set<string>();
  let isReached = true;
  return lines.filter((line) => {
    if (line.kind === 'label') isReached ||= targets.has(line.label);
    if (line.kind !== 'jump' || !isReached) return isReached || line.kind === 'label';
    targets.add(line.label);
    isReached = line.test !== 'mp';
    return true;
  });
}

/** For each line, whether a jump may test the flags as they are after it. */
function flagsLive(lines: readonly ResolvedLine[]): boolean[] {
  const atLabel = new Map<string, boolean>();
  let live = false;
  const after = lines.toReversed().map((line) => {
    const isLive = live;
    if (line.kind === 'label') atLabel.set(line.label, live);
    else if (line.kind === 'jump') live = readsFlags(line) || (atLabel.get(line.label) ?? false);
    else if (setsFlags(line)) live = false;
    return line.kind === 'jump' ? isLive || (atLabel.get(line.label) ?? false) : isLive;
  });
  return after.reverse();
}

interface Comparison {
  readonly left: Term;
  readonly right: Term;
  readonly width: number;
}

/** The flags are one integer: the last difference or sum, before it wraps. */
class Translator {
  readonly code: Flat[] = [];
  /** What a jump compares: the register `flags` with 0, or the operands of a `cmp` that only it needs. */
  private flags?: Comparison;
  private direct?: Comparison;

  constructor(
    private readonly locations: Locations,
    private readonly thread: number,
    private readonly largest: bigint,
  ) {}

  run(lines: readonly ResolvedLine[]): void {
    const live = flagsLive(lines);
    lines.forEach((line, i) => {
      if (line.kind === 'label') this.code.push(line);
      else if (line.kind === 'jump') this.code.push({ ...line, when: this.test(line.test, line.span) });
      else this.instruction(line, live[i], live[i] && readsFlags(lines[i + 1]) && !live[i + 1]);
    });
  }

  private instruction(line: Resolved, keepsFlags: boolean, isTestedAtOnce: boolean): void {
    const { mnemonic, locked, span } = line;
    if (mnemonic === 'mfence') return void this.code.push({ kind: 'flush', span });
    const [target, source, accumulator] = line.operands as Location[];
    const width = line.width ?? widthOf(target) ?? 64;
    const terms = line.operands.map((it) =>
      typeof it === 'bigint' ? constant(BigInt.asIntN(width, it)) : it.variable,
    );
    const inMemory = target.thread === undefined;
    if (inMemory && !locked && ['add', 'inc', 'dec'].includes(mnemonic)) {
      const loaded = this.locations.get(this.thread, 'loaded', span);
      this.code.push({ kind: 'plain', stores: [[loaded, terms[0]]], span });
      terms[0] = loaded.variable;
    }
    const [a, b = constant(mnemonic === 'inc' ? 1n : -1n), expected] = terms;
    if (mnemonic === 'cmp' && isTestedAtOnce) {
      this.direct = { left: a, right: b, width };
      return;
    }
    const result = mnemonic === 'cmp' ? sub(a, b) : mnemonic === 'cmpxchg' ? sub(expected, a) : add([a, b]);
    const stores = new Map<Location, Term>();
    // Where the two are one register, the later store counts.
    if (mnemonic === 'xchg' || mnemonic === 'xadd') stores.set(source, a);
    if (mnemonic === 'cmpxchg') stores.set(accumulator, a).set(target, ite(eq(a, expected), b, a));
    else if (mnemonic === 'mov' || mnemonic === 'xchg') stores.set(target, b);
    else if (mnemonic !== 'cmp') stores.set(target, this.wrapped(result, width, this.largest));
    if (keepsFlags && setsFlags(line)) {
      const flags = this.locations.get(this.thread, 'flags', span);
      stores.set(flags, result);
      this.flags = { left: flags.variable, right: ZERO, width };
    }
    const kind = locked || (mnemonic === 'xchg' && inMemory) ? 'atomic' : 'plain';
    if (stores.size > 0) this.code.push({ kind, stores: [...stores], span });
  }

  private wrapped(term: Term, width: number, largest: bigint): Term {
    const half = 1n << BigInt(width - 1);
    return largest < half ? term : sub(mod(add([term, constant(half)]), constant(2n * half)), constant(half));
  }

  private test(test: Test, span: Span): Term {
    if (test === 'mp') return TRUE;
    const compared = this.direct ?? this.flags;
    this.direct = undefined;
    if (!compared) refuse('type', span, 'no instruction before this jump sets the flags that it tests');
    const { left, right, width } = compared;
    const result = this.wrapped(sub(left, right), width, 2n * this.largest);
    const wraps = result !== sub(left, right) && result.kind !== 'constant';
    // A difference of two words wraps to 0 only if it is 0, but a sum may.
    const isZero = wraps && right === ZERO ? eq(result, ZERO) : eq(left, right);
    const isNegative = wraps ? lt(result, ZERO) : lt(left, right);
    const holds = { e: isZero, l: lt(left, right), le: le(left, right), s: isNegative };
    const opposite = { ne: 'e', ge: 'l', g: 'le', ns: 's' } as const;
    return test in opposite ? not(holds[opposite[test as keyof typeof opposite]]) : holds[test as keyof typeof holds];
  }
}

export function translate(
  locations: Locations,
  thread: number,
  lines: readonly ResolvedLine[],
  largest: bigint,
): Flat[] {
  const translator = new Translator(locations, thread, largest);
  translator.run(reachable(lines));
  return translator.code;
}
