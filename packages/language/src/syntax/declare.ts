import type { Edit } from '../source/edits.js';
import { insertAfter, insertBefore } from '../source/layout.js';
import { is, spanOf } from './nodes.js';
import type { Syntax } from './syntax.js';

/** Adds a top-level declaration: after the last variable that precedes all code, or else before the first item. */
export function declare({ model, lines }: Syntax, declaration: string): Edit {
  const fork = model.items.findIndex((item) => is(item, 'Cobegin'));
  const last = model.items
    .slice(0, fork < 0 ? undefined : fork)
    .findLast((item) => is(item, 'Variable') || is(item, 'ConflictVariable'));
  return last
    ? insertAfter(lines, spanOf(last), declaration)
    : insertBefore(lines, spanOf(model.items[0]).start, declaration);
}
