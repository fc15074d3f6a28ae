// Forward jumps as branches.
import { constant, ite, le, not, TRUE } from '../logic/build.js';
import { refuse } from '../source/finding.js';
import { LIMITS } from '../source/limits.js';
import type { Span } from '../source/span.js';
import type { Location } from './locations.js';
import type { Flat, Jump, Statement } from './statements.js';

/** Where each jump lands: at the first line after its label that is no label. */
function landings(code: readonly Flat[]): Map<Jump, number> {
  const labels = new Map<string, number>();
  const found = new Map<Jump, number>();
  let next = code.length;
  for (let i = code.length - 1; i >= 0; i--) {
    const line = code[i];
    if (line.kind !== 'label') next = i;
    else if (labels.has(line.label)) refuse('name', line.span, `this thread has the label \`${line.label}\` twice`);
    else labels.set(line.label, next);
    if (line.kind !== 'jump') continue;
    if (!labels.has(line.label)) {
      if (!code.some((it) => it.kind === 'label' && it.label === line.label)) {
        refuse('name', line.span, `this thread has no label \`${line.label}\``);
      }
      refuse('syntax', line.span, `the jump back to \`${line.label}\` is not supported: only forward jumps are`);
    }
    found.set(line, labels.get(line.label)!);
  }
  return found;
}

/** `if` and `else`, where the jumps nest that way. `exit` is where control goes after `end`. */
function nested(code: readonly Flat[], lands: Map<Jump, number>): Statement[] | undefined {
  const block = (start: number, end: number, exit: number, depth: number): Statement[] | undefined => {
    const statements: Statement[] = [];
    for (let i = start; i < end; i++) {
      const line = code[i];
      if (line.kind === 'label') continue;
      if (line.kind !== 'jump') {
        statements.push(line);
        continue;
      }
      const target = lands.get(line) === exit ? end : lands.get(line)!;
      if (target > end || depth > LIMITS.nesting.most / 4) return undefined;
      const lastIndex = code.findLastIndex((it, k) => k < target && it.kind !== 'label');
      const last = code[lastIndex];
      const over = lastIndex > i && last.kind === 'jump' && last.when === TRUE ? lands.get(last)! : undefined;
      const join = over === undefined ? target : over === exit ? end : over;
      if (join > end) return undefined;
      const after = join === end ? exit : join;
      const then = block(i + 1, over === undefined ? target : lastIndex, after, depth + 1);
      const otherwise = then && block(target, join, after, depth + 1);
      if (!then || !otherwise) return undefined;
      statements.push({ kind: 'if', test: not(line.when), then, otherwise, span: line.span });
      i = join - 1;
    }
    return statements;
  };
  return block(0, code.length, code.length, 0);
}

/** For jumps that cross: a jump notes where it lands, and each stretch of code runs unless that is later. */
function guarded(code: readonly Flat[], lands: Map<Jump, number>, resume: Location): Statement[] {
  const targets = [...new Set(lands.values())].sort((a, b) => a - b);
  const statements: Statement[] = [];
  let stretch = statements;
  let hasJumped = false;
  let isNew = false;
  code.forEach((line, i) => {
    if (line.kind === 'label') return;
    const { span } = line;
    if (hasJumped && (isNew || targets.includes(i))) {
      const passed = constant(BigInt(targets.filter((it) => it <= i).length));
      statements.push({ kind: 'if', test: le(resume.variable, passed), then: (stretch = []), otherwise: [], span });
    }
    isNew = line.kind === 'jump';
    if (line.kind !== 'jump') return void stretch.push(line);
    const landing = constant(BigInt(targets.indexOf(lands.get(line)!) + 1));
    stretch.push({ kind: 'plain', stores: [[resume, ite(line.when, landing, constant(0n))]], span });
    hasJumped = true;
  });
  return statements;
}

export function structure(code: readonly Flat[], register: (word: string, span: Span) => Location): Statement[] {
  const lands = landings(code);
  return nested(code, lands) ?? guarded(code, lands, register('resume', code[0].span));
}
