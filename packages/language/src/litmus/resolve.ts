// Finds the location behind each operand, and whether arithmetic on integers can stand for that on machine words.
import { refuse } from '../source/finding.js';
import type { Span } from '../source/span.js';
import type { Address, Column, Instruction, Line, Operand } from './columns.js';
import { widthOf, type Location, type Locations } from './locations.js';
import { registerOf } from './registers.js';

export interface Resolved extends Omit<Instruction, 'operands'> {
  /** The destination first. `cmpxchg` has the accumulator as a third. */
  readonly operands: readonly (Location | bigint)[];
}

export type ResolvedLine = Resolved | Exclude<Line, Instruction>;

function misuseOf({ mnemonic, locked, operands }: Instruction): string | undefined {
  const [target, source] = operands.map(({ kind }) => kind);
  const exchanges = mnemonic === 'xchg' || mnemonic === 'xadd' || mnemonic === 'cmpxchg';
  if (target === 'immediate') return 'needs a register or a memory location to work on';
  if (target === 'memory' && source === 'memory') return 'cannot have two operands in memory';
  if (exchanges && source !== 'register') return 'needs a register as one operand, and no number';
  if (locked && (mnemonic === 'mov' || mnemonic === 'cmp' || mnemonic === 'mfence')) return 'cannot take `lock`';
  if (locked && target !== 'memory') return 'can take `lock` only when it changes memory';
  if (exchanges && mnemonic !== 'xchg' && target === 'memory' && !locked)
    return 'on memory is supported only with `lock`';
  return undefined;
}

/** Follows one thread, knowing which registers hold what they started with or were given as a constant. */
class Resolver {
  private readonly changed = new Map<Location, bigint | undefined>();
  private hasJumped = false;

  constructor(
    private readonly locations: Locations,
    private readonly thread: number,
  ) {}

  line(line: Line): ResolvedLine {
    this.hasJumped ||= line.kind === 'jump';
    if (line.kind !== 'instruction') return line;
    const { mnemonic, width, span } = line;
    const misuse = misuseOf(line);
    if (misuse) refuse('syntax', span, `\`${mnemonic}\` ${misuse}`);
    const operands = line.operands.map((operand) => this.operand(operand));
    if (mnemonic === 'cmpxchg')
      operands.push(this.register(registerOf(this.locations.architecture, 'eax')!.name, span));
    operands.forEach((operand, i) => {
      if (typeof operand === 'bigint') return;
      if (width) operand.widths.add(width);
      const isOverwritten = mnemonic === 'mov' && i === 0 && !this.hasJumped;
      if (operand.address && !isOverwritten) {
        refuse(
          'type',
          span,
          `\`${operand.word}\` holds the address of \`${operand.address}\`, which is supported only in brackets`,
        );
      }
    });
    const [target, source, accumulator] = operands;
    const written = mnemonic === 'cmp' ? [] : [target, mnemonic.startsWith('x') ? source : accumulator];
    for (const location of written) {
      if (typeof location !== 'object') continue;
      location.address = undefined;
      this.changed.set(
        location,
        mnemonic === 'mov' && typeof source === 'bigint' && !this.hasJumped ? source : undefined,
      );
    }
    return { kind: line.kind, mnemonic, locked: line.locked, width, operands, span };
  }

  private operand(operand: Operand): Location | bigint {
    if (operand.kind === 'immediate') return operand.value;
    return operand.kind === 'memory' ? this.address(operand) : this.register(operand.register.name, operand.span);
  }

  /** A symbolic register may be given its value for all threads at once. */
  private register(name: string, span: Span): Location {
    const common =
      name.startsWith('%') && !this.locations.all.has(`${this.thread}:${name}`) && this.locations.all.get(name);
    const location = this.locations.get(this.thread, name, span);
    return common ? Object.assign(location, { initial: common.initial, address: common.address }) : location;
  }

  private address({ symbol, offset, terms, span }: Address & { span: Span }): Location {
    for (const { register, scale } of terms) {
      const location = this.register(register.name, span);
      const value = this.changed.has(location) ? this.changed.get(location) : location.initial;
      if (value === undefined || (location.address && (symbol || scale !== 1n))) {
        refuse('type', span, `an address that is computed from \`${location.word}\` at run time is not supported`);
      }
      symbol ??= location.address;
      offset += value * scale;
    }
    if (!symbol) refuse('type', span, 'an address that is a bare number is not supported');
    return this.locations.at(symbol, offset, span);
  }
}

export function resolve(locations: Locations, { thread, lines }: Column): ResolvedLine[] {
  const resolver = new Resolver(locations, thread);
  return lines.map((line) => resolver.line(line));
}

const abs = (value: bigint): bigint => (value < 0n ? -value : value);

/**
 * A bound on the magnitude of every value, which there is because no instruction runs twice. Refuses a test that uses
 * one location at two widths, unless all values are so small that it makes no difference.
 */
export function largestValue(locations: Locations, lines: readonly ResolvedLine[]): bigint {
  const all = [...locations.all.values()];
  const instructions = lines.filter((line) => line.kind === 'instruction');
  const numbers = instructions.flatMap(({ operands }) => operands.filter((it) => typeof it === 'bigint'));
  const constants = [...numbers, ...all.map(({ initial }) => initial)];
  let largest = constants.reduce((most, value) => (abs(value) > most ? abs(value) : most), 1n);
  const [step, limit] = [largest, 1n << 64n];
  let doublings = 0n;
  for (const { mnemonic, operands } of instructions) {
    if (mnemonic === 'inc' || mnemonic === 'dec') largest++;
    else if (mnemonic === 'add' && typeof operands[1] === 'bigint') largest += step;
    else if (mnemonic === 'add' || mnemonic === 'xadd') doublings++;
  }
  largest = doublings > 64n ? limit : largest << doublings;

  const mixed = all.find((it) => it.widths.size > 1 || abs(it.initial) >> BigInt(widthOf(it) ?? 64) !== 0n);
  const narrowest = all.reduce((least, { widths }) => Math.min(least, ...widths), 64);
  const isNegative = constants.some((it) => it < 0n) || instructions.some(({ mnemonic }) => mnemonic === 'dec');
  if (mixed && (isNegative || largest >> BigInt(narrowest - 1) !== 0n)) {
    const { span } = instructions.findLast(({ operands }) => operands.includes(mixed)) ?? mixed;
    refuse(
      'type',
      span,
      `\`${mixed.name}\` is used at more than one size, which is supported only where no value is negative or too large for the smallest`,
    );
  }
  return largest;
}
