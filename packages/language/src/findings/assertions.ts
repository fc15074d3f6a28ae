// `local-correctness`, `noninterference` and `exclusion`: an assertion that may not hold, or may not be enough.
import type { Term } from '../logic/term.js';
import type { Assertion, Conjunct, Edge, Point } from '../program/program.js';
import type { Exclusion, Initial, Local, Noninterference, Refuted } from '../proof/obligation.js';
import type { Finding, Related } from '../source/finding.js';
import { spanAt } from '../source/span.js';
import { Scene, valuesNote } from './counterexample.js';
import { placeOf } from './places.js';
import type { Subject } from './subject.js';
import { adviceBefore, isPart, nameAssertion, nameConjunct, nameOperation, nothingKnown, threadOf } from './wording.js';

function failingConjunct(scene: Scene, assertion: Assertion, after: (term: Term) => Term): Conjunct {
  const conjunct = assertion.conjuncts.find(({ term }) => !scene.evaluate(after(term)))!;
  scene.explain(after(conjunct.term));
  return conjunct;
}

/** Points at the conjunct, unless the finding's own span already does. */
function conjunctLabel(
  { assertion, invariant }: Initial | Local | Noninterference,
  conjunct: Conjunct,
  onIt: boolean,
): Related[] {
  if (onIt && !isPart(assertion, conjunct)) return [];
  const what = isPart(assertion, conjunct)
    ? `this part of the ${invariant ? 'invariant' : 'assertion'}`
    : 'this invariant';
  return [{ message: `${what} may be false`, span: conjunct.span }];
}

export function initialFinding(subject: Subject, refuted: Refuted<Initial>): Finding {
  const { obligation } = refuted;
  const scene = new Scene(subject, refuted);
  const conjunct = failingConjunct(scene, obligation.assertion, (term) => term);
  const counterexample = scene.counterexample();
  return {
    code: 'local-correctness',
    span: placeOf(obligation),
    message: `${nameConjunct(subject, conjunct)} may be false when the program starts`,
    notes: [
      ...valuesNote('At the start', counterexample.before),
      'Only initial values and `requires` are known here; a variable with no initial value can have any.',
    ],
    related: conjunctLabel(obligation, conjunct, true),
    counterexample,
  };
}

export function localFinding(subject: Subject, refuted: Refuted<Local>): Finding {
  const { obligation } = refuted;
  const { operation, assertion, invariant } = obligation;
  const scene = new Scene(subject, refuted);
  const step = subject.outline.step(operation, 'none');
  const conjunct = failingConjunct(scene, assertion, step.after);
  scene.explainReadiness(operation, step);
  const counterexample = scene.counterexample(operation, step);
  const span = placeOf(obligation);
  const onOperation = span === operation.span;
  const advice = adviceBefore(
    subject,
    operation,
    'Only what is asserted just before a step is known when it runs. Assert more there, or less here.',
  );
  const [name, part] = [nameOperation(subject, operation), nameConjunct(subject, conjunct)];
  return {
    code: 'local-correctness',
    span,
    message: onOperation
      ? `${name} may break the invariant: ${part} may be false after it`
      : `${invariant ? 'the invariant ' : ''}${part} may be false after ${name}`,
    notes: [
      ...valuesNote('Before', counterexample.before),
      ...valuesNote('After', counterexample.after),
      ...advice.notes,
    ],
    outlineAdvice: advice.notes.at(-1),
    related: [
      ...(onOperation ? [] : [{ message: 'it must hold after this step', span: operation.span }]),
      ...conjunctLabel(obligation, conjunct, !onOperation),
      ...advice.related,
    ],
    counterexample,
  };
}

function whose(place: Point | Edge): string {
  return 'source' in place ? 'on this edge' : `of ${threadOf(place)}`;
}

export function noninterferenceFinding(subject: Subject, refuted: Refuted<Noninterference>): Finding {
  const { obligation, weak } = refuted;
  const { operation, assertion, invariant, places } = obligation;
  const scene = new Scene(subject, refuted);
  const step = subject.outline.step(operation, 'first');
  const conjunct = failingConjunct(scene, assertion, step.after);
  scene.show(conjunct.term);
  scene.explainReadiness(operation, step);
  const counterexample = scene.counterexample(operation, step);
  const advice = adviceBefore(
    subject,
    operation,
    weak
      ? 'Make the read strong, or order the writes that it depends on with a conflict variable.'
      : 'An assertion must hold whatever other threads do meanwhile. Weaken it, or assert before that operation what rules this state out.',
  );
  const culprit = `${nameOperation(subject, operation)} in ${threadOf(operation)}`;
  const victim = invariant
    ? `the invariant ${nameAssertion(subject, assertion)}`
    : `the assertion ${nameAssertion(subject, assertion)} ${whose(places[0])}`;
  const part = isPart(assertion, conjunct) ? `: it can make ${nameConjunct(subject, conjunct)} false` : '';
  return {
    code: 'noninterference',
    span: placeOf(obligation),
    message: `${culprit} may break ${victim}${part}`,
    notes: [
      ...valuesNote('Before', counterexample.before),
      ...valuesNote('After', counterexample.after),
      ...scene.weakReadNotes(),
      ...advice.notes,
    ],
    outlineAdvice: weak ? undefined : advice.notes.at(-1),
    related: [
      ...(invariant ? [] : [{ message: `${threadOf(operation)} can run this meanwhile`, span: operation.span }]),
      ...conjunctLabel(obligation, conjunct, !invariant),
      ...advice.related,
    ],
    counterexample,
  };
}

export function exclusionFinding(subject: Subject, refuted: Refuted<Exclusion>): Finding {
  const { points } = refuted.obligation;
  const scene = new Scene(subject, refuted);
  for (const { term } of points.flatMap(({ assertions }) => assertions)) scene.show(term);
  const counterexample = scene.counterexample();
  const advice = nothingKnown(points, ({ label }) => `at \`${label}\``)?.notes ?? [
    'Strengthen the assertions before these statements until they contradict each other.',
  ];
  const [first, second] = points.map((point) => `${threadOf(point)} at \`${point.label}\``);
  return {
    code: 'exclusion',
    span: placeOf(refuted.obligation),
    message: `the assertions do not rule out ${first} together with ${second}`,
    notes: [...valuesNote('Both hold when', counterexample.before), ...advice],
    outlineAdvice: advice.at(-1),
    related: points.map((point) => ({
      message: `${threadOf(point)} can be here`,
      span: point.outgoing[0]?.span ?? spanAt(point.offset),
    })),
    counterexample,
  };
}
