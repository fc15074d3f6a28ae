// Advises from the strongest outline. Every goal holds there, so a counterexample has a state outside it, and a
// clause that shuts that state out is true.
import type { Cell, Operation } from '../../program/program.js';
import type { Effort } from '../effort.js';
import type { Adviser, Fact } from '../facts.js';
import type { Goal, Knowledge } from '../goals.js';
import type { Place } from '../places.js';
import { invariantSpots, spotOf, type SourceMap } from '../source-map.js';
import { NONE, type Bdd } from './bdd.js';
import { denying, type Clause, type Literal } from './clause.js';
import { Cubes, type Cube } from './cubes.js';
import { CURRENT, SECOND_VIEW, VIEW } from './encoding.js';
import { counterexamples, Outlines, type Outline } from './outline.js';
import type { Strongest } from './strongest.js';
import { Symmetry } from './symmetry.js';

/** What a literal, and a fact that holds for one member only, divide the worth of a clause by. */
const LITERAL_PRICE = 2;
const ASYMMETRY_PRICE = 8;

export class FiniteAdviser implements Adviser {
  readonly axioms: readonly Fact[];
  private readonly outlines: Outlines;
  private readonly cubes: Cubes;
  private readonly symmetry: Symmetry;
  private readonly clauses = new WeakMap<Fact, Clause>();

  constructor(
    private readonly strongest: Strongest,
    source: SourceMap,
    private readonly effort: Effort,
  ) {
    const { encoding } = strongest;
    this.outlines = new Outlines(encoding);
    this.cubes = new Cubes(encoding);
    this.symmetry = new Symmetry(source, encoding.domains, ({ place, term }) => {
      effort.spend(10);
      return !encoding.sets.meets(strongest.at(place), encoding.sets.not(encoding.set(term)));
    });
    this.axioms = encoding.places.program.cells.flatMap((cell) => this.guessOf(cell));
  }

  stale(operation: Operation): ReadonlySet<Cell> {
    return this.strongest.stale(operation);
  }

  async holds(goal: Goal, knowledge: Knowledge): Promise<boolean> {
    this.effort.spend(30);
    return counterexamples(this.strongest.encoding, this.outlines.of(knowledge), goal) === NONE;
  }

  async advise(goal: Goal, knowledge: Knowledge): Promise<Fact | undefined> {
    const { sets, zeros, domains, places } = this.strongest.encoding;
    const options: { place: Place; cube: Cube; worth: number }[] = [];
    for (const [place, culprits] of this.culprits(goal, this.outlines.of(knowledge))) {
      await this.effort.breathe();
      const outside = sets.without(culprits, this.strongest.at(place));
      if (outside === NONE) continue;
      for (const cube of this.cubes.separating(sets.member(outside, zeros), this.strongest.at(place))) {
        const covered = sets.share(sets.and(culprits, cube.set)) / sets.share(culprits);
        options.push({
          place,
          cube,
          worth: (covered + sets.share(cube.set) / 100) / LITERAL_PRICE ** cube.literals.length,
        });
      }
    }
    let best: { fact: Fact; worth: number } | undefined;
    for (const { place, cube, worth } of options.sort((a, b) => b.worth - a.worth)) {
      if (best && best.worth >= worth) break;
      const [clause, spot] = [denying(cube.literals, domains), spotOf(places, place)];
      const general = this.symmetry.generalise(clause, spot, place);
      if (best && !general) continue;
      const fact = general ?? this.symmetry.specialise(clause, spot, place);
      this.clauses.set(fact, clause);
      best = { fact, worth: general ? worth : worth / ASYMMETRY_PRICE };
    }
    return best?.fact;
  }

  asInvariant(fact: Fact): Fact | undefined {
    const clause = this.clauses.get(fact);
    if (!clause) return undefined;
    for (const spot of invariantSpots(this.strongest.encoding.places, fact.claims[0].place.point!.thread)) {
      const invariant = this.symmetry.generalise(clause, spot);
      if (invariant) return invariant;
    }
    return undefined;
  }

  /** For each assertion that a goal may use, the states that it lets into counterexamples, as current state or as view. */
  private culprits(goal: Goal, outline: Outline): [Place, Bdd][] {
    const { encoding } = this.strongest;
    const { sets, places } = encoding;
    const { cells } = places.program;
    const all = sets.exists(encoding.choices, counterexamples(encoding, outline, goal));
    const states = sets.exists(encoding.levels(cells, VIEW, SECOND_VIEW), all);
    const asViews = goal.viewers.flatMap((viewer, i) => {
      const [own, other] = i === 0 ? ([VIEW, SECOND_VIEW] as const) : ([SECOND_VIEW, VIEW] as const);
      const stale = outline.stale(viewer);
      const fresh = cells.filter((cell) => !stale.has(cell));
      const hidden = sets.every([
        encoding.levels(stale, CURRENT),
        encoding.levels(fresh, own),
        encoding.levels(cells, other),
      ]);
      const read = sets.shift(sets.exists(hidden, all), encoding.levels(stale, own), CURRENT - own);
      const views = sets.every([read, ...places.before(viewer).map((place) => outline.at(place))]);
      return stale.size === 0 ? [] : places.before(viewer).map((place): [Place, Bdd] => [place, views]);
    });
    return [...goal.at.map((place): [Place, Bdd] => [place, states]), ...asViews];
  }

  /** That a cell has only the values that were guessed for it. */
  private guessOf(cell: Cell): Fact[] {
    const { domains, places } = this.strongest.encoding;
    if (!domains.isGuessed(cell)) return [];
    const values = domains.valuesOf(cell.current, cell);
    const [low, high] = [values[0], values.at(-1)!];
    const isRange = values.length > 2 && high - low < values.length;
    const clauses: Literal[][] = isRange
      ? [[{ cell, relation: '>=', to: low }], [{ cell, relation: '<=', to: high }]]
      : [values.map((to) => ({ cell, relation: '==', to }))];
    const [everywhere] = invariantSpots(places, places.program.threads[0]);
    return clauses.map((conclusions) => this.symmetry.generalise({ premises: [], conclusions }, everywhere)!);
  }
}
