// Eliminates the variables that a conjunction fixes. This keeps satisfiability, and models can be rebuilt.
import { FALSE, TRUE, within } from '../logic/build.js';
import { replacing } from '../logic/substitute.js';
import { isApplication, variablesOf, type Term, type Value, type Variable } from '../logic/term.js';
import { clausesOf } from './clauses.js';
import { evaluatorOf } from './solver.js';

export interface Simplified {
  /** None is constant. */
  readonly clauses: readonly Term[];
  /** What each round eliminated, in terms of the variables that it left. */
  readonly rounds: readonly ReadonlyMap<Variable, Term>[];
}

/** A chain of definitions takes a round for each link; past this, Z3 does better. */
const MOST_ROUNDS = 12;
const DEEPEST_DEFINITION = 4;

function definitionIn(clause: Term): [Variable, Term] | undefined {
  if (clause.kind === 'variable') return [clause, TRUE];
  if (clause.kind === 'not' && clause.args[0].kind === 'variable') return [clause.args[0], FALSE];
  if (clause.kind !== 'eq') return undefined;
  const [left, right] = clause.args;
  const [variable, value] = left.kind === 'variable' ? [left, right] : [right, left];
  if (variable.kind !== 'variable' || (isApplication(value) && value.depth > DEEPEST_DEFINITION)) return undefined;
  return variablesOf(value).includes(variable) ? undefined : [variable, value];
}

/** Definitions that can be substituted all at once: none mentions a variable that another defines. */
function definitionsIn(clauses: Iterable<Term>): Map<Variable, Term> {
  const found: [Variable, Term][] = [];
  for (const clause of clauses) {
    const definition = definitionIn(clause);
    if (definition) found.push(definition);
  }
  const constants = found.filter(([, value]) => value.kind === 'constant');
  if (constants.length > 0) return new Map(constants);
  const chosen = new Map<Variable, Term>();
  const mentioned = new Set<Variable>();
  for (const [variable, value] of found) {
    if (chosen.has(variable) || mentioned.has(variable) || variablesOf(value).some((it) => chosen.has(it))) continue;
    chosen.set(variable, value);
    for (const other of variablesOf(value)) mentioned.add(other);
  }
  return chosen;
}

/** Returns nothing if the formulas contradict each other. */
export function simplify(formulas: Iterable<Term>): Simplified | undefined {
  const rounds: Map<Variable, Term>[] = [];
  for (let terms = formulas; ;) {
    const clauses = new Set<Term>();
    for (const term of terms) for (const clause of clausesOf(term)) clauses.add(clause);
    if (clauses.has(FALSE)) return undefined;
    for (const clause of clauses) if (clause.kind === 'not' && clauses.has(clause.args[0])) return undefined;
    const definitions = rounds.length < MOST_ROUNDS ? definitionsIn(clauses) : undefined;
    if (!definitions?.size) return { clauses: [...clauses], rounds };
    rounds.push(definitions);
    const next = [...clauses].map(replacing(definitions));
    for (const [{ bounds }, value] of definitions) if (bounds) next.push(within(value, bounds));
    terms = next;
  }
}

/** Extends a model of the simplified clauses to the eliminated variables. */
export function restore(model: Map<Variable, Value>, { rounds }: Simplified): void {
  for (const definitions of rounds.toReversed()) {
    const evaluate = evaluatorOf(model);
    for (const [variable, value] of definitions) model.set(variable, evaluate(value));
  }
}
