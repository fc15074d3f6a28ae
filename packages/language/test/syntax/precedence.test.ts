import { expect, test } from 'vitest';
import { compile } from '../../src/lowering/compile.js';

const valueOf = (expression) => compile(`{ ${expression} }`).unit.program.points[0].assertions[0].term.value;

// Each is true only when it is grouped as the language says.
test.each([
  '1 + 2 * 3 == 7',
  '10 - 3 - 2 == 5',
  '12 / 3 * 2 == 8',
  '-7 % 3 == 2',
  '1 < 2 == 3 < 4',
  'true || true && false',
  '!(true || false ==> false)',
  'false ==> false ==> false',
  '!(false ==> false <==> false)',
  '!(false <==> true ? true : false)',
  '(false ? 1 : true ? 2 : 3) == 2',
  '(sum j in 1..3: j + 1) == 9',
  'forall j in 1..0: true && false',
  '!(exists j in 1..0: false || true)',
  'true && forall j in 0..2: exists k in 0..j: k == j',
  '¬false ∧ (false ∨ 1 ≠ 2) ∧ (1 ≤ 1 ⇔ 2 ≥ −3) ∧ (false ⇒ false ⇒ false)',
])('%s', (expression) => {
  expect(valueOf(expression)).toBe(true);
});
