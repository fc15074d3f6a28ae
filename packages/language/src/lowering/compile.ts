import { HugeProduct } from '../logic/evaluate.js';
import type { Value } from '../logic/term.js';
import type { Program, Target } from '../program/program.js';
import { Refusal, type Finding } from '../source/finding.js';
import { isStackOverflow, tooLarge } from '../source/limits.js';
import { spanAt } from '../source/span.js';
import { analyse } from '../syntax/analyse.js';
import type * as ast from '../syntax/generated/ast.js';
import { is, nameSpan } from '../syntax/nodes.js';
import type { Parsed } from '../syntax/parser.js';
import type { Syntax } from '../syntax/syntax.js';
import { sortOf } from '../syntax/types.js';
import { lower } from './lower.js';

export interface CompileOptions {
  /** Values for constants. A name that the file does not declare is ignored. */
  readonly defines?: ReadonlyMap<string, Value>;
  /** Overrides the file's `target`. */
  readonly target?: Target;
  /** The text's parse result, if the caller already has it. */
  readonly parsed?: Parsed<ast.Model>;
}

/** A file with no syntax, name or type error. */
export interface Unit extends Syntax {
  readonly program: Program;
}

export interface Compilation {
  /** Only if no finding is an error. */
  readonly unit?: Unit;
  readonly findings: readonly Finding[];
}

function wrongDefines(constants: readonly ast.Constant[], defines: ReadonlyMap<string, Value>): Finding[] {
  return constants.flatMap((node): Finding[] => {
    const value = defines.get(node.name);
    const isBoolean = sortOf(node.value) === 'bool';
    if (value === undefined || isBoolean === (typeof value === 'boolean')) return [];
    const message = `\`${node.name}\` is ${isBoolean ? 'a Boolean' : 'an integer'}, so it cannot be defined as ${value}`;
    return [{ code: 'type', span: nameSpan(node), message }];
  });
}

/** The finding for an exception that bad input causes. Any other is thrown again. */
export function refusalFor(error: unknown): Finding {
  if (error instanceof Refusal) return error.finding;
  if (error instanceof HugeProduct) return tooLarge('digits', spanAt(0));
  if (isStackOverflow(error)) return tooLarge('depth', spanAt(0));
  throw error;
}

/** From text to program. Never throws on bad input. */
export function compile(text: string, { defines = new Map(), target, parsed }: CompileOptions = {}): Compilation {
  try {
    const { syntax, findings } = analyse(text, parsed);
    if (!syntax) return { findings };
    const declared = syntax.model.items.filter((item) => is(item, 'Constant'));
    const wrong = wrongDefines(declared, defines);
    if (wrong.length > 0) return { findings: wrong };
    return { unit: { ...syntax, program: lower(syntax, defines, target) }, findings };
  } catch (error) {
    return { findings: [refusalFor(error)] };
  }
}
