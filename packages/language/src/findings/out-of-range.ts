import type { InRange, Refuted } from '../proof/obligation.js';
import type { Finding } from '../source/finding.js';
import { quote } from '../source/span.js';
import { Scene, valuesNote } from './counterexample.js';
import type { Subject } from './subject.js';
import { adviceBefore } from './wording.js';

export function rangeFinding(subject: Subject, refuted: Refuted<InRange>): Finding {
  const { operation, requirement } = refuted.obligation;
  const { own } = subject.outline.step(operation, 'first');
  const scene = new Scene(subject, refuted);
  scene.explain(own(requirement.holds));
  const counterexample = scene.counterexample();
  const [name, value] = [quote(subject.text, requirement.span), scene.evaluate(own(requirement.value))];
  const is = requirement.value.kind === 'constant' ? 'is' : 'may be';
  const messages = {
    index: `the index ${name} ${is} ${value}, outside ${requirement.allowed}`,
    divisor: `the divisor ${name} ${is} 0`,
    stored: `the value ${name} ${is} ${value}, outside the variable's type ${requirement.allowed}`,
  };
  const advice = adviceBefore(
    subject,
    operation,
    'Test it first, or assert before this statement what keeps it in range.',
  );
  return {
    code: 'out-of-range',
    span: operation.span,
    message: messages[requirement.kind],
    notes: [
      ...valuesNote('When', counterexample.before),
      ...scene.weakReadNotes(),
      ...(is === 'is' ? [] : advice.notes),
    ],
    related: [{ message: `this ${is} ${value}`, span: requirement.span }],
    counterexample,
  };
}
