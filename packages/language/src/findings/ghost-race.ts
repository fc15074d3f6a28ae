import { ordersOf } from '../proof/commutation.js';
import { ghostCellsOf } from '../proof/ghost-race.js';
import type { GhostRace, Refuted } from '../proof/obligation.js';
import type { Finding, Fix } from '../source/finding.js';
import { sameSpan } from '../source/span.js';
import { listOf } from '../source/words.js';
import { declarationsOf } from '../syntax/scopes.js';
import { Scene, showValues, valuation, valuesNote } from './counterexample.js';
import { addConflict, freshName } from './repairs.js';
import type { Subject } from './subject.js';
import { nameOperation, threadOf } from './wording.js';

/** A conflict variable fits if one of the two already has it, or if no operation has. */
export function conflictFix(subject: Subject, { operation, other }: GhostRace): Fix | undefined {
  const used = new Set(subject.program.operations.flatMap(({ conflicts }) => conflicts));
  const idle = declarationsOf(subject.model).conflicts.find(({ name }) => !used.has(name));
  const fitting: string | undefined = operation.conflicts[0] ?? other.conflicts[0] ?? idle?.name;
  const name = fitting ?? freshName(subject, 'race');
  const edits = addConflict(subject, [operation, other], name);
  const title = `Order both operations with ${fitting ? 'the' : 'a new'} conflict variable \`${name}\``;
  return edits && { title, edits, preferred: true };
}

/** One finding on each of the two operations. */
export function ghostRaceFindings(subject: Subject, refuted: Refuted<GhostRace>): Finding[] {
  const { obligation } = refuted;
  const { operation: a, other: b } = obligation;
  const scene = new Scene(subject, refuted);
  const { forwards, backwards } = ordersOf(subject.outline, a, b);
  const differing = ghostCellsOf(obligation).filter(
    (cell) => scene.evaluate(forwards(cell)) !== scene.evaluate(backwards(cell)),
  );
  for (const cell of differing) [forwards(cell), backwards(cell)].forEach((term) => scene.show(term));
  const [one, two] = [forwards, backwards].map((order) => valuation(differing, (cell) => scene.evaluate(order(cell))));
  const counterexample = scene.counterexample();
  const fix = conflictFix(subject, obligation);
  const notes = [
    ...valuesNote('Before', counterexample.before),
    `${threadOf(a)} first, then ${threadOf(b)}, leaves ${showValues(one)}.`,
    `${threadOf(b)} first, then ${threadOf(a)}, leaves ${showValues(two)}.`,
    ...scene.weakReadNotes(),
    'Without the ghost code their order makes no difference, so memory need not order them, and the proof may not rely on it.',
    fix
      ? 'A conflict variable on both makes the order real.'
      : "Read the other thread's progress through `seen(…)` instead.",
  ];
  const names = listOf(differing.slice(0, 4).map(({ name }) => `\`${name}\``));
  const ends = sameSpan(a.span, b.span)
    ? [[a, b]]
    : [
        [a, b],
        [b, a],
      ];
  return ends.map(([self, rival]) => ({
    code: 'ghost-race',
    span: self.span,
    message: `ghost code makes this race with ${nameOperation(subject, rival)} in ${threadOf(rival)}: their order decides ${names}`,
    notes,
    related: [{ message: `${threadOf(rival)} can run this at the same time`, span: rival.span }],
    counterexample: { ...counterexample, after: self === a ? one : two },
    fixes: fix ? [fix] : [],
  }));
}
