import type { Program } from '../program/program.js';
import type { Outline } from '../proof/outline.js';
import type { Syntax } from '../syntax/syntax.js';

/** The file that findings are about. */
export interface Subject extends Syntax {
  readonly program: Program;
  readonly outline: Outline;
}
