import type { AstNode } from 'langium';
import type { Lines } from '../source/lines.js';
import type * as ast from './generated/ast.js';

/** A file that parses. */
export interface Syntax {
  readonly text: string;
  readonly lines: Lines;
  readonly model: ast.Model;
  /** Every node, parents first. */
  readonly nodes: readonly AstNode[];
}
