// The type checker. It knows two sorts; ranges need the values of constants, so lowering and the prover check those.
import type { AstNode } from 'langium';
import type { Finding } from '../source/finding.js';
import { attached } from '../source/memo.js';
import { quote, type Span } from '../source/span.js';
import { plural } from '../source/words.js';
import type * as ast from './generated/ast.js';
import { describe, is, operatorOf, referenceSpan, spanOf, type BinaryOperator } from './nodes.js';
import type { Syntax } from './syntax.js';

export type Sort = 'bool' | 'int';

const ARITHMETIC: readonly BinaryOperator[] = ['+', '-', '*', '/', '%'];
const ORDERINGS: readonly BinaryOperator[] = ['<', '<=', '>', '>='];
const A_SORT = { bool: 'a Boolean', int: 'an integer' };

export function sortOfType(type: ast.Type): Sort {
  return type.sort ?? 'int';
}

const sortOfConstant = attached((): { sort?: Sort; entered?: boolean } => ({}));

function sortOfNamed(named: ast.Named | undefined): Sort | undefined {
  if (!named || is(named, 'Thread')) return undefined;
  if (is(named, 'Binder')) return 'int';
  if (!is(named, 'Constant')) return sortOfType(named.type);
  // A circular constant meets itself here before it has a sort, and gets none.
  const known = sortOfConstant(named);
  if (!known.entered) {
    known.entered = true;
    known.sort = sortOf(named.value);
  }
  return known.sort;
}

/** None for `any`, and where a name is unknown. */
export function sortOf(expression: ast.Expression): Sort | undefined {
  if (is(expression, 'Reference')) return sortOfNamed(expression.element.ref);
  if (is(expression, 'Binary')) return ARITHMETIC.includes(operatorOf(expression)) ? 'int' : 'bool';
  if (is(expression, 'Unary')) return expression.operator === '-' ? 'int' : 'bool';
  if (is(expression, 'Quantifier')) return expression.operator === 'sum' ? 'int' : 'bool';
  if (is(expression, 'Conditional')) return sortOf(expression.whenTrue);
  if (is(expression, 'Parenthesized') || is(expression, 'Seen')) return sortOf(expression.inner);
  if (is(expression, 'Any')) return undefined;
  return is(expression, 'IntLiteral') ? 'int' : 'bool';
}

/** The sort that the place of an expression asks for. `checking` leaves out what only helps to guess. */
export function sortWanted(expression: ast.Expression, checking: boolean = false): Sort | undefined {
  const { $container: outer, $containerProperty: role, $containerIndex: index = 0 } = expression as AstNode;
  const like = (other: ast.Expression | undefined): Sort | undefined => other && sortOf(other);
  if (role === 'condition') return 'bool';
  if (role === 'indices' || role === 'low' || role === 'high' || role === 'size') return 'int';
  if (is(outer, 'Unary') || is(outer, 'Quantifier')) return sortOf(outer);
  if (is(outer, 'Definition') || (is(outer, 'Variable') && role === 'initial')) return sortOfType(outer.type);
  if (is(outer, 'ValueList')) return sortOfType(outer.$container.type);
  if (is(outer, 'Update') && role === 'values') return like(outer.targets[index]);
  if (is(outer, 'Conditional') && role === 'whenFalse') return like(outer.whenTrue);
  if (is(outer, 'Reference') && role === 'arguments') {
    const callee = outer.element.ref;
    return is(callee, 'Definition') ? sortOfNamed(callee.parameters[index]) : undefined;
  }
  if (is(outer, 'Binary')) {
    const operator = operatorOf(outer);
    if (operator !== '==' && operator !== '!=')
      return [...ARITHMETIC, ...ORDERINGS].includes(operator) ? 'int' : 'bool';
    if (role === 'right') return like(outer.left);
  }
  if (checking) return undefined;
  if (is(outer, 'Binary')) return like(outer.right);
  if (is(outer, 'Update')) return like(outer.values[index]);
  return is(outer, 'Parenthesized') || is(outer, 'Seen') ? sortWanted(outer) : undefined;
}

function typeError(span: Span, message: string): Finding {
  return { code: 'type', span, message };
}

function wrongSort(expression: ast.Expression, text: string): Finding | undefined {
  const wanted = sortWanted(expression, true);
  const found = wanted && sortOf(expression);
  if (!wanted || !found || found === wanted) return undefined;
  const span = spanOf(expression);
  const error = typeError(span, `expected ${A_SORT[wanted]}, but ${quote(text, span)} is ${A_SORT[found]}`);
  const isOrdering = (node: AstNode | undefined): boolean => is(node, 'Binary') && ORDERINGS.includes(operatorOf(node));
  const chained = isOrdering(expression) && isOrdering(expression.$container);
  return chained ? { ...error, notes: ['Comparisons do not chain: write `a < b && b < c`.'] } : error;
}

function wrongUse(reference: ast.Reference): string | undefined {
  const named = reference.element.ref;
  if (!named) return undefined;
  const fact = `\`${named.name}\` is ${describe(named)}`;
  if (reference.$containerProperty === 'targets' && !is(named, 'Variable')) return `${fact} and cannot be assigned`;
  if (is(named, 'Definition')) {
    const [wanted, given] = [named.parameters.length, reference.arguments.length];
    if (wanted !== given) return `\`${named.name}\` takes ${plural(wanted, 'argument')}, not ${given}`;
  } else if (reference.called) {
    return `${fact} and takes no arguments`;
  }
  if (is(named, 'Thread')) return undefined;
  if (!is(named, 'Variable') || !named.size) return reference.indices.length > 0 ? `${fact}, not an array` : undefined;
  return reference.indices.length === 1 ? undefined : `${fact}: name one cell, as in \`${named.name}[0]\``;
}

function wrongShape(node: AstNode): Finding | undefined {
  if (is(node, 'Reference')) {
    const message = wrongUse(node);
    return message ? typeError(referenceSpan(node.element), message) : undefined;
  }
  if (is(node, 'Update') && node.targets.length !== node.values.length) {
    const counts = `${plural(node.targets.length, 'variable')} but ${plural(node.values.length, 'value')}`;
    return typeError(spanOf(node), `this assignment has ${counts}`);
  }
  if (is(node, 'ValueList') && !node.$container.size) {
    return typeError(spanOf(node), `\`${node.$container.name}\` is not an array, so it takes one initial value`);
  }
  if (is(node, 'Any') && !['Update', 'If', 'While'].includes(node.$container.$type)) {
    return typeError(spanOf(node), '`any` must be a whole right-hand side, or the whole test of an `if` or `while`');
  }
  return undefined;
}

const EXPRESSIONS = new Set(
  'Reference Binary Unary Conditional Parenthesized Quantifier Progress Seen IntLiteral BoolLiteral'.split(' '),
);

export function typeErrors({ nodes, text }: Syntax): Finding[] {
  return nodes.flatMap(
    (node) =>
      wrongShape(node) ?? (EXPRESSIONS.has(node.$type) ? wrongSort(node as ast.Expression, text) : undefined) ?? [],
  );
}
