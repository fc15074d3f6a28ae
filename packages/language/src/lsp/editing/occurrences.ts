import type { AstNode, Reference } from 'langium';
import type { Span } from '../../source/span.js';
import type * as ast from '../../syntax/generated/ast.js';
import { is, nameSpan, nodesIn, referenceSpan, type Declaration } from '../../syntax/nodes.js';
import { firstEndingAfter } from '../../syntax/search.js';

/** A name in the text, with the declaration that Langium links it to. */
export interface Occurrence extends Span {
  readonly declaration: Declaration;
  readonly use: 'declaration' | 'reference';
}

/** After a syntax error any of these may be missing. */
function referencesOf(node: AstNode): (Reference<Declaration> | undefined)[] {
  if (is(node, 'Reference')) return [node.element];
  if (is(node, 'LabelReference')) return [node.label];
  return is(node, 'ConflictClause') ? node.variables : [];
}

/** In source order. Names that mean nothing are left out. */
export function occurrencesIn(model: ast.Model): Occurrence[] {
  const found: Occurrence[] = [];
  for (const node of nodesIn(model)) {
    const declaration = node as Declaration;
    if (declaration.name) found.push({ ...nameSpan(declaration), declaration, use: 'declaration' });
    for (const reference of referencesOf(node)) {
      if (!reference?.$refNode || !reference.ref) continue;

      found.push({ ...referenceSpan(reference), declaration: reference.ref, use: 'reference' });
    }
  }
  return found.sort((a, b) => a.start - b.start);
}

/** The name that a cursor is in or just after. */
export function occurrenceAt(occurrences: readonly Occurrence[], offset: number): Occurrence | undefined {
  const found = occurrences.at(firstEndingAfter(occurrences, offset - 1));
  return found && found.start <= offset ? found : undefined;
}
