// Builds a small outline from the specification backwards. It starts with what is written, asks for one fact at a time
// until every goal holds, those of the facts included, and then takes out whatever the rest can do without.
import { and } from '../logic/build.js';
import type { Term } from '../logic/term.js';
import type { Cell, Operation } from '../program/program.js';
import type { Effort } from './effort.js';
import { keyOf, type Adviser, type Fact } from './facts.js';
import type { Goal, Goals, Knowledge } from './goals.js';
import { allWrites, type Place, type Places } from './places.js';

/** That no overlapping operation writes a cell. It is written nowhere, but it has goals as a fact does. */
interface Freshness {
  readonly operation: Operation;
  readonly cell: Cell;
}

type Support = Fact | Freshness;

interface Task {
  readonly goal: Goal;
  /** None for the specification's goals. */
  readonly owner?: Support;
}

function isFact(support: Support): support is Fact {
  return 'claims' in support;
}

function costOf(support: Support): number {
  return isFact(support) ? support.text.length + 4 : 0;
}

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export class Weakening implements Knowledge {
  private readonly standing = new Set<Support>();
  private readonly interned = new Map<string, Support>();
  private readonly claims = new Map<Place, { fact: Fact; term: Term }[]>();
  private readonly freshnesses = new Map<Operation, Freshness[]>();
  private readonly tasksOf = new Map<Support, Task[]>();
  /** The tasks that a place's assertion, or an operation's stale cells, are a premise of. */
  private readonly users = new Map<Place | Operation, Task[]>();
  /** Goals that no outline meets: the checker will say why. */
  private readonly hopeless = new Set<Task>();
  private readonly terms = new Map<Place, Term>();
  private readonly stales = new Map<Operation, ReadonlySet<Cell>>();
  private readonly pending: Task[] = [];
  private readonly best: Knowledge;

  constructor(
    private readonly places: Places,
    private readonly goals: Goals,
    private readonly adviser: Adviser,
    private readonly effort: Effort,
  ) {
    this.best = { at: (place) => this.at(place), stale: (operation) => adviser.stale(operation) };
  }

  get facts(): Fact[] {
    return [...this.interned.values()].filter(isFact).filter((fact) => this.standing.has(fact));
  }

  at(place: Place): Term {
    let term = this.terms.get(place);
    if (!term) {
      const claims = (this.claims.get(place) ?? []).filter(({ fact }) => this.standing.has(fact));
      this.effort.spend(5 * claims.length);
      this.terms.set(place, (term = and([place.given, ...claims.map((claim) => claim.term)])));
    }
    return term;
  }

  stale(operation: Operation): ReadonlySet<Cell> {
    let stale = this.stales.get(operation);
    if (!stale) {
      const cells = new Set(this.places.rivalsOf(operation).flatMap((it) => allWrites(it).map(({ cell }) => cell)));
      for (const it of this.freshnesses.get(operation) ?? []) if (this.standing.has(it)) cells.delete(it.cell);
      this.stales.set(operation, (stale = cells));
    }
    return stale;
  }

  /** Adds facts until the goals hold. */
  async prove(required: readonly Goal[]): Promise<void> {
    for (const goal of required) this.pending.push(this.register({ goal }));
    for (const axiom of this.adviser.axioms) this.adopt(axiom);
    await this.settle();
  }

  /** Makes the outline smaller. It is a proof after every step, so this may be cut short. */
  async tidy(): Promise<void> {
    await this.prune([...this.standing]);
    const alike = new Map<string, Fact[]>();
    const invariants = new Map<string, Fact>();
    for (const fact of this.facts) {
      await this.effort.breathe();
      const invariant = fact.site.kind === 'point' ? this.adviser.asInvariant(fact) : undefined;
      if (!invariant) continue;
      invariants.set(invariant.text, invariant);
      append(alike, invariant.text, fact);
    }
    for (const [text, facts] of [...alike].sort((a, b) => b[1].length - a[1].length)) {
      if (facts.filter((fact) => this.standing.has(fact)).length > 1) await this.factor(invariants.get(text)!, facts);
    }
    if (alike.size > 0) await this.prune([...this.standing]);
  }

  private get cost(): number {
    return [...this.standing].reduce((sum, support) => sum + costOf(support), 0);
  }

  /** Puts an invariant in the place of some facts, if the outline comes out smaller. */
  private async factor(invariant: Fact, facts: readonly Fact[]): Promise<void> {
    const [before, cost, hopeless] = [new Set(this.standing), this.cost, this.hopeless.size];
    let better = false;
    try {
      const adopted = this.adopt(invariant);
      await this.settle();
      await this.prune(
        [...this.standing].filter((it) => it !== adopted && (!before.has(it) || facts.includes(it as Fact))),
      );
      better = this.cost < cost && this.hopeless.size === hopeless;
    } finally {
      this.pending.length = 0;
      if (!better) for (const support of this.interned.values()) this.set(support, before.has(support));
    }
  }

  private async settle(): Promise<void> {
    for (const task of this.pending) {
      if (!this.hopeless.has(task) && !(await this.meet(task.goal))) this.hopeless.add(task);
    }
    this.pending.length = 0;
  }

  private async meet(goal: Goal): Promise<boolean> {
    if (await this.holds(goal)) return true;
    while (!(await this.holds(goal, this.best))) {
      const fact = await this.adviser.advise(goal, this.best);
      const size = this.standing.size;
      if (fact) this.adopt(fact);
      if (this.standing.size === size) return false;
    }
    if (goal.viewers.length === 0 || (await this.holds(goal))) return true;
    const helpful = goal.viewers.flatMap((operation) =>
      [...this.stale(operation)]
        .filter((cell) => !this.adviser.stale(operation).has(cell))
        .map((cell) => this.intern({ operation, cell })),
    );
    for (const freshness of helpful) this.set(freshness, true);
    for (const freshness of helpful) {
      this.set(freshness, false);
      if (!(await this.holds(goal))) this.adopt(freshness);
    }
    return true;
  }

  private async holds(goal: Goal, knowledge: Knowledge = this): Promise<boolean> {
    await this.effort.breathe();
    return this.adviser.holds(goal, knowledge);
  }

  private async prune(candidates: readonly Support[]): Promise<void> {
    const needed = new Set<Support>(this.adviser.axioms.map((axiom) => this.intern(axiom)));
    for (const support of candidates.toReversed().sort((a, b) => costOf(b) - costOf(a))) {
      if (this.standing.has(support) && !needed.has(support) && !(await this.drop(support, needed)))
        needed.add(support);
    }
  }

  /** Takes out a support and all that cannot stand without it, unless something needed is among that. */
  private async drop(first: Support, needed: ReadonlySet<Support>): Promise<boolean> {
    const dropped = [first];
    let done = false;
    this.set(first, false);
    try {
      for (const support of dropped) {
        const premises = isFact(support) ? support.claims.map(({ place }) => place) : [support.operation];
        for (const task of new Set(premises.flatMap((premise) => this.users.get(premise) ?? []))) {
          const { goal, owner } = task;
          if ((owner && !this.standing.has(owner)) || this.hopeless.has(task) || (await this.holds(goal))) continue;
          if (!owner || needed.has(owner)) return false;
          this.set(owner, false);
          dropped.push(owner);
        }
      }
      return (done = true);
    } finally {
      if (!done) for (const support of dropped) this.set(support, true);
    }
  }

  private adopt(found: Support): Support {
    const support = this.intern(found);
    if (this.standing.has(support)) return support;
    this.set(support, true);
    if (!this.tasksOf.has(support)) {
      const tasks = this.goalsOf(support).map((goal) => this.register({ goal, owner: support }));
      this.tasksOf.set(support, tasks);
    }
    for (const task of this.tasksOf.get(support)!) this.pending.push(task);
    return support;
  }

  private goalsOf(support: Support): Goal[] {
    if (isFact(support)) return support.claims.flatMap(({ place, term }) => this.goals.upholding(place, term));
    const { operation, cell } = support;
    const writers = this.places.rivalsOf(operation).filter((it) => allWrites(it).some((write) => write.cell === cell));
    return writers.map((writer) => this.goals.apart(operation, writer));
  }

  private register(task: Task): Task {
    this.effort.spend(100);
    for (const premise of [...task.goal.at, ...task.goal.viewers]) append(this.users, premise, task);
    return task;
  }

  private intern(support: Support): Support {
    const key = isFact(support)
      ? `${keyOf(support.site)} ${support.text}`
      : `${support.operation.id} ${support.cell.id}`;
    if (!this.interned.has(key)) {
      this.interned.set(key, support);
      if (!isFact(support)) append(this.freshnesses, support.operation, support);
      else for (const { place, term } of support.claims) append(this.claims, place, { fact: support, term });
    }
    return this.interned.get(key)!;
  }

  private set(support: Support, stands: boolean): void {
    if (stands === this.standing.has(support)) return;
    if (stands) this.standing.add(support);
    else this.standing.delete(support);
    if (!isFact(support)) this.stales.delete(support.operation);
    else for (const { place } of support.claims) this.terms.delete(place);
  }
}
