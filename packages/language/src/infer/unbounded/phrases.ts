// The file's own expressions, reworded for the thread in which they are to be asserted.
import type { AstNode } from 'langium';
import { applyEdits, type Edit } from '../../source/edits.js';
import type * as ast from '../../syntax/generated/ast.js';
import { enclosing, is, nodesIn, referenceSpan, spanOf } from '../../syntax/nodes.js';
import { isInside } from '../../syntax/scopes.js';
import { oneLine, type SourceMap } from '../source-map.js';

/** Where assertions stand: in a thread, or with none in the main one. */
export interface Scope {
  readonly thread?: ast.Thread;
  /** The family whose members it can speak of, as `binder`. Of its own family those are the others. */
  readonly others?: { readonly thread: ast.Thread; readonly binder: string };
}

/** How a scope names a local or an index, as its own or else as another's. Nothing if it cannot. */
function reword(declared: ast.Named, scope: Scope, asOwn: boolean): string | undefined {
  const owner = enclosing(declared, 'Thread');
  const other = scope.others;
  if (is(declared.$container, 'Quantifier')) return asOwn ? scope.thread?.binder?.name : other?.binder;
  if (is(declared, 'Parameter')) return undefined;
  if (!owner) return declared.name;
  if (!asOwn && owner === other?.thread) {
    return is(declared, 'Binder') ? other.binder : `${owner.name}[${other.binder}].${declared.name}`;
  }
  if (isInside(scope.thread, owner)) return declared.name;
  return owner.binder || enclosing(owner, 'Thread') ? undefined : `${owner.name}.${declared.name}`;
}

function phrase({ unit }: SourceMap, node: AstNode, scope: Scope, asOwn: boolean): string | undefined {
  const { start, end } = spanOf(node);
  const edits: Edit[] = [];
  for (const inner of nodesIn(node)) {
    if (is(inner, 'Seen') || is(inner, 'Any')) return undefined;
    if (
      is(inner, 'LabelReference') &&
      !isInside(scope.thread, enclosing(inner, 'Thread') ?? unit.model) &&
      enclosing(inner, 'Thread')
    )
      return undefined;
    if (!is(inner, 'Reference') || inner.previous) continue;
    const declared = inner.element.ref!;
    if (is(declared, 'Thread') || isInside(declared, node)) continue;
    const text = reword(declared, scope, asOwn);
    if (text === undefined) return undefined;
    const span = referenceSpan(inner.element);
    edits.push({ span: { start: span.start - start, end: span.end - start }, text });
  }
  return oneLine(applyEdits(unit.text.slice(start, end), edits));
}

/** Several expressions, all about the scope's own thread, and all about another member. */
export function phrasings(source: SourceMap, nodes: readonly AstNode[], scope: Scope): string[][] {
  return [true, false]
    .map((asOwn) => nodes.map((node) => phrase(source, node, scope, asOwn)))
    .filter((texts) => texts.every((text) => text !== undefined));
}

/** A text with another in the place of each mention of a scalar variable. */
export function substituted(text: string, name: string, value: string): string {
  const bare = /^[\p{L}\p{N}_]+$/u.test(value) ? value : `(${value})`;
  return text.replace(/[\p{L}\p{N}\p{M}_.]+[[(]?/gu, (word) => (word === name ? bare : word));
}
