import { apply } from './build.js';
import type { Term, Variable } from './term.js';

export type Substitution = (term: Term) => Term;

/**
 * Replaces variables simultaneously, each shared subterm once. A term in which nothing is replaced
 * comes back as the same object. Results are remembered, so `replacement` must not change its answers.
 */
export function substitution(replacement: (variable: Variable) => Term | undefined): Substitution {
  const known = new Map<Term, Term>();
  const substitute: Substitution = (term) => {
    if (term.kind === 'constant') return term;
    if (term.kind === 'variable') return replacement(term) ?? term;
    let result = known.get(term);
    if (!result) {
      const args = term.args.map(substitute);
      result = args.every((arg, i) => arg === term.args[i]) ? term : apply(term.kind, args);
      known.set(term, result);
    }
    return result;
  };
  return substitute;
}

export function replacing(replacements: ReadonlyMap<Variable, Term>): Substitution {
  return replacements.size === 0 ? (term) => term : substitution((variable) => replacements.get(variable));
}
