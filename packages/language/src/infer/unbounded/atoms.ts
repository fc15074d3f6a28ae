// The statements that an assertion may be built from when variables have too many values to list: what the file tests,
// asserts and assigns, and comparisons of its integers.
import type { AstNode } from 'langium';
import type * as ast from '../../syntax/generated/ast.js';
import { enclosing, is, nodesIn, operandsOf, operatorOf, unparenthesized } from '../../syntax/nodes.js';
import { sortOf, sortOfType, type Sort } from '../../syntax/types.js';
import type { SourceMap } from '../source-map.js';
import { phrasings, substituted, type Scope } from './phrases.js';

export interface Atom {
  readonly text: string;
  readonly negation: string;
  /** Whether it, or its negation, may be the premise of an implication. */
  readonly isPremise: boolean;
}

const MOST_ATOMS = 240;
const MOST_COMPARED = 9;
/** How many assignments an assertion is carried back over. */
const BACKWARD_STEPS = 3;
const OPPOSITES = { '==': '!=', '<=': '>', '>=': '<' } as const;
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=']);

function isComparison(node: AstNode): node is ast.Binary {
  return is(node, 'Binary') && COMPARISONS.has(operatorOf(node)) && sortOf(node.left) === 'int';
}

function readsVariable(node: AstNode): node is ast.Reference {
  return is(node, 'Reference') && is(node.element.ref, 'Variable');
}

/** Bounds on such a cell are seldom true, and are dear to refute. */
function hasComputedIndex(node: ast.Expression): boolean {
  return is(node, 'Reference') && node.indices.flatMap(nodesIn).some(readsVariable);
}

function operand(node: ast.Expression, text: string): string {
  const isTight = is(node, 'Binary') ? sortOf(node) === 'int' : !is(node, 'Conditional') && !is(node, 'Quantifier');
  return isTight ? text : `(${text})`;
}

class Harvest {
  readonly atoms = new Map<string, Atom>();

  constructor(
    private readonly source: SourceMap,
    private readonly scope: Scope,
  ) {}

  /** Booleans, and the comparisons that are written. */
  tests(node: AstNode): void {
    const isPremise = !enclosing(node, 'Invariant') && !enclosing(node, 'Assertion');
    if (isComparison(node)) this.comparing(node.left, node.right, isPremise);
    const isBoolean =
      (is(node, 'Reference') && node.$containerProperty !== 'previous' && sortOf(node) === 'bool') ||
      is(node, 'Progress');
    for (const [text] of isBoolean ? this.phrasings(node) : [])
      this.add({ text, negation: `!${text}`, isPremise: true });
  }

  /** A Boolean definition, applied to the thread's index, its scalar locals and the constants. */
  definitions({ name, parameters, body }: ast.Definition): void {
    const { thread } = this.scope;
    const locals = (thread?.body.items ?? []).filter((it) => is(it, 'Variable')).filter(({ size }) => !size);
    const constants = this.source.unit.model.items.filter((it) => is(it, 'Constant'));
    const named = (sort: Sort): string[] => [
      ...(sort === 'int' && thread?.binder ? [thread.binder.name] : []),
      ...locals.filter(({ type }) => sortOfType(type) === sort).map((it) => it.name),
      ...constants.filter(({ value }) => sortOf(value) === sort).map((it) => it.name),
    ];
    let lists: string[][] = sortOf(body) === 'bool' && parameters.length > 0 ? [[]] : [];
    for (const { type } of parameters) {
      lists = lists.flatMap((list) => named(sortOfType(type)).map((it) => [...list, it])).slice(0, MOST_COMPARED);
    }
    for (const text of lists.map((list) => `${name}(${list.join(', ')})`))
      this.add({ text, negation: `!${text}`, isPremise: false });
  }

  /** What an assignment leaves true, unless it overwrites what it read. */
  assignments({ targets, values }: ast.Update): void {
    targets.forEach((target, i) => {
      const isGhost = (target.element.ref as ast.Variable).ghost;
      if (!is(unparenthesized(values[i]), 'BoolLiteral')) this.comparing(target, values[i], isGhost);
    });
  }

  /** Whole tests and conjuncts, and for those that are asserted, what must hold some assignments earlier. */
  conditions(condition: ast.Expression, updates: readonly ast.Update[]): void {
    for (const conjunct of operandsOf(condition, '&&')) {
      let texts = this.phrasings(conjunct).flat();
      if (['Binary', 'Quantifier', 'Conditional'].includes(conjunct.$type) && !isComparison(conjunct))
        this.whole(texts);
      for (let step = 0; step < BACKWARD_STEPS && is(condition.$container, 'Assertion'); step++) {
        texts = texts.flatMap((text) => updates.flatMap((it) => this.before(it, text))).slice(0, MOST_COMPARED);
        this.whole(texts);
      }
    }
  }

  /** Each integer against its initial value, or 0, and against the others. */
  integers(references: readonly ast.Reference[]): void {
    const texts = new Set<string>();
    for (const reference of references) {
      const { initial, ghost, type } = reference.element.ref as ast.Variable;
      if (initial) this.comparing(reference, initial, ghost);
      for (const [text] of this.phrasings(reference)) {
        if (!initial) this.compare(text, '0', ghost);
        if (!ghost || !type.low) texts.add(text);
      }
    }
    const compared = [...texts].slice(0, MOST_COMPARED);
    compared.forEach((right, i) => compared.slice(0, i).forEach((left) => this.compare(left, right, false)));
  }

  /** What must hold before a counter is stepped, for a comparison to hold after. */
  counters(updates: readonly ast.Update[]): void {
    const comparisons = [...this.atoms.values()].filter(({ text }) => /^\S+ [<=>]= \S*[^\d\s]\S*$/.test(text));
    const readsTarget = ({ targets, values }: ast.Update): boolean =>
      nodesIn(values[0]).some((node) => readsVariable(node) && node.element.ref === targets[0].element.ref);
    for (const update of updates.filter(readsTarget)) {
      for (const { text, negation } of comparisons) {
        const negations = this.before(update, negation);
        this.before(update, text).forEach((earlier, i) =>
          this.add({ text: earlier, negation: negations[i], isPremise: false }),
        );
      }
    }
  }

  private before({ targets, values }: ast.Update, text: string): string[] {
    if (targets.length > 1 || targets[0].indices.length > 0) return [];
    return this.phrasings(targets[0], values[0])
      .map(([name, value]) => substituted(text, name, value))
      .filter((earlier) => earlier !== text);
  }

  private whole(texts: readonly string[]): void {
    for (const text of texts) this.add({ text, negation: `!(${text})`, isPremise: false });
  }

  private comparing(left: ast.Expression, right: ast.Expression, isPremise: boolean): void {
    for (const [a, b] of this.phrasings(left, right)) {
      const isOrdered = !hasComputedIndex(left) && !hasComputedIndex(right);
      if (sortOf(left) === 'int' && (isOrdered || isPremise))
        this.compare(operand(left, a), operand(right, b), isPremise);
      else if (sortOf(left) === 'bool') this.whole([`${operand(left, a)} <==> ${operand(right, b)}`]);
      else
        this.add({
          text: `${operand(left, a)} == ${operand(right, b)}`,
          negation: `${operand(left, a)} != ${operand(right, b)}`,
          isPremise: false,
        });
    }
  }

  private compare(left: string, right: string, isPremise: boolean): void {
    for (const [relation, opposite] of Object.entries(OPPOSITES)) {
      if (this.atoms.has(`${right} == ${left}`)) return;
      this.add({ text: `${left} ${relation} ${right}`, negation: `${left} ${opposite} ${right}`, isPremise });
    }
  }

  private add(atom: Atom): void {
    const known = this.atoms.get(atom.text);
    if (known ? atom.isPremise : this.atoms.size < MOST_ATOMS) this.atoms.set(atom.text, atom);
  }

  private phrasings(...nodes: AstNode[]): string[][] {
    return phrasings(this.source, nodes, this.scope);
  }
}

/** The likeliest first. */
export function atomsOf(source: SourceMap, scope: Scope, thorough: boolean): Atom[] {
  const isOwn = (node: AstNode): boolean => enclosing(node, 'Thread') === scope.thread;
  const all = source.unit.nodes.filter((node) => !enclosing(node, 'Definition'));
  const nodes = [...all.filter(isOwn), ...all.filter((node) => !isOwn(node))];
  const updates = nodes.filter((node) => is(node, 'Update'));
  const harvest = new Harvest(source, scope);
  for (const item of source.unit.model.items) if (is(item, 'Definition')) harvest.definitions(item);
  for (const node of nodes) {
    harvest.tests(node);
    if (is(node, 'Update')) harvest.assignments(node);
  }
  for (const node of nodes) {
    if ('condition' in node && !is(node, 'Invariant')) harvest.conditions(node.condition as ast.Expression, updates);
  }
  harvest.integers(nodes.filter(readsVariable).filter((node) => sortOf(node) === 'int' && !hasComputedIndex(node)));
  if (thorough) harvest.counters(updates);
  return [...harvest.atoms.values()];
}
