import { describe, expect, test } from 'vitest';
import { claimsOf } from '../../src/explore/claims.js';
import { findBreach, findOutcomes } from '../../src/explore/explore.js';
import { finish, inSlices } from '../../src/explore/slices.js';
import { MODELS } from '../../src/source/witness.js';
import { read } from '../support/files.js';
import { outcomesOf, unitOf } from './support.js';

const threads = (declarations, ...bodies) =>
  `${declarations} cobegin ${bodies.map((body, i) => `thread t${i} { ${body} }`).join(' ')} coend`;
const FLAGS = 'var x: bool = false; var y: bool = false;';
const explored = (text, model, bounds = {}) => finish(findOutcomes(unitOf(text).program, model, { bounds }));
const endsOn = (text) => MODELS.filter((model) => outcomesOf(unitOf(text).program, model).length > 0).join();

function breach(text, model, bounds = {}) {
  const unit = unitOf(text);
  return finish(findBreach(unit, model, claimsOf(unit.program), bounds));
}

describe('the memories', () => {
  const buffering = (left, right, more = '') =>
    threads(FLAGS + more, `x := true; ${left} wait(!y);`, `y := true; ${right} wait(!x);`);
  const withN = (left, right = left) => buffering(left, right, 'var n: int = 0; conflict var c;');

  test.each([
    ['store buffering', buffering('', ''), 'tso,ccm'],
    ['a flush, which means nothing on CCM', buffering('flush;', 'flush;'), 'ccm'],
    ['a race of writes', read('examples/paper/write-race.ccm'), 'tso'],
    [
      'independent reads',
      threads(FLAGS, 'x := true;', 'y := true;', 'wait(x); wait(!y);', 'wait(y); wait(!x);'),
      'ccm',
    ],
    ['message passing', threads(FLAGS, 'x := true; y := true;', 'wait(y); wait(!x);'), ''],
    ['writes of one value, which may stay unordered', withN('n := 1;'), 'tso,ccm'],
    ['writes of two values, which may not', withN('n := 1;', 'n := 2;'), 'tso'],
    ['a conflict variable', withN('skip conflict c;'), 'tso'],
    ['atomic increments, which commute', withN('atomic { n := n + 1; }'), 'ccm'],
    ['atomic updates that do not', withN('atomic { n := n + 1; }', 'atomic { n := 2 * n; }'), ''],
    ['strong reads', threads(FLAGS, 'x := true; assume(!y);', 'y := true; assume(!x);'), ''],
    ['an edge', `${threads(FLAGS, 'x := true; a: skip;', 'b: wait(!x);')} edge a -> b;`, ''],
  ])('%s', (_, text, models) => expect(endsOn(text)).toBe(models));

  test('a strong read must hold in every prefix, not only beside each other operation', () => {
    const writer = (flag) => `${flag} := true; wait(!z);`;
    const reading = (test) =>
      threads(`${FLAGS} var z: bool = false;`, writer('x'), writer('y'), `z := true; assume(${test});`);
    expect(endsOn(reading('!x || !y'))).not.toContain('ccm');
    expect(endsOn(reading('!x || !y || z'))).toContain('ccm');
  });

  test.each(MODELS)('integers are exact on %s', (model) => {
    const text = threads(
      'var n: int = 536870911; var m: int = 0;',
      'n := n + 1; n := n * n * n;',
      'm := -(n / 1) % 7 - 536870912;',
    );
    expect(explored(text, model).outcomes.map(([n]) => n)).toContain(2n ** 87n);
    expect(explored(text, model).outcomes.map(([, m]) => m)).toContain(3n - 2n ** 29n);
  });

  test('terms that share their parts are evaluated in linear time', () => {
    const text = `var n: int = 1; atomic { ${'n := n > 0 ? n + n : n - 1; '.repeat(80)} }`;
    expect(explored(text, 'sc').outcomes).toEqual([[2n ** 80n]]);
  });
});

describe.each(MODELS)('bounds on %s', (model) => {
  const counter = 'var n: int = 0; while (any) { n := n + 1; }';

  test.each([
    ['states', counter, { states: 100 }],
    ['steps', counter, { steps: 20 }],
    ['values', 'var n: int;', {}],
    ['values', 'var n: 0..1000000 = 0; n := any;', {}],
    ['memory', 'var n: int = 2; while (any) { n := n * n; }', {}],
    ['range', 'var n: 0..1 = 0; while (any) { n := n + 1; }', {}],
    ['states', 'var a[64]: bool;', { states: 1000 }],
  ])('a cut for %s is reported: %s', (cut, text, bounds) => {
    const { cuts, outcomes } = explored(text, model, bounds);
    expect(cuts).toEqual([cut]);
    expect(outcomes.length).toBeGreaterThan(0);
  });

  test.each([
    ['var n: int; requires 100 < n && n <= 103;', 3],
    ['var n: int = 0; atomic { n := any; assume(n >= -1 && n < 1); }', 2],
    ['var b: bool; ghost var g: bool; requires g && (g ==> b);', 1],
    ['var n: 0..3 = 0; while (any) { n := (n + 1) % 4; }', 4],
    [threads(FLAGS, 'while (!x) { skip; }', 'x := true;'), 1],
    [
      threads(
        'var n: int = 0; var r: int = 0;',
        Array.from({ length: 40 }, (_, i) => `n := ${i + 1};`).join(' '),
        'r := n;',
      ),
      41,
    ],
  ])('nothing is cut from %s', (text, count) => {
    const { cuts, outcomes } = explored(text, model);
    expect([cuts, outcomes.length]).toEqual([[], count]);
  });

  test('values near the constants of `requires` are tried', () => {
    expect(explored('var n: int; requires n > 1000 || n == -50;', model).outcomes).toEqual([[-50n], [1001n]]);
  });

  test('a thread that writes for ever meets the bound on pending writes', () => {
    const text = threads(FLAGS, 'while (any) { x := true; x := false; }', 'y := x;');
    const { cuts, outcomes } = explored(text, model, { pending: 3 });
    expect([cuts, outcomes.length]).toEqual([model === 'sc' ? [] : ['pending'], 2]);
  });

  test('additions to a counter need not be tried in every order', () => {
    const counter =
      'var n: int = 0; cobegin thread t[i in 0..7] { atomic { n := n + 1; } } thread w { var r: int = 0; r := n; } coend';
    const { cuts, outcomes } = explored(counter, model, { states: 100_000 });
    expect([cuts, outcomes.length]).toEqual([[], 9]);
  });

  test('the reduction keeps a ring of threads small', () => {
    const ring =
      'var x[8]: int = 0; cobegin thread t[i in 0..7] { var r: int = 0; x[i] := 1; r := x[(i + 1) % 8]; } coend';
    const { cuts, outcomes } = explored(ring, model, { states: 10_000 });
    expect([cuts, outcomes.length]).toEqual([[], model === 'sc' ? 255 : 256]);
  });
});

describe('witnesses', () => {
  test('on TSO show the buffers, and memory as they drain', () => {
    const text = `${threads(FLAGS, 'x := true; flush; a: skip;', 'y := true; wait(x); b: skip;')} exclusive a, b;`;
    const { steps, threads: names, variables, conclusion } = breach(text, 'tso').witness;
    expect([names, variables.map(({ name }) => name)]).toEqual([
      ['main', 't0', 't1'],
      ['x', 'y'],
    ]);
    expect(
      steps.map((it) => [
        it.kind,
        it.effect,
        it.memory.join(),
        it.changed,
        it.buffers.map(({ length }) => length).join(),
      ]),
    ).toEqual([
      ['operation', '', 'false,false', [], '0,0,0'],
      ['operation', 'buffers x = true', 'false,false', [], '0,1,0'],
      ['operation', 'buffers y = true', 'false,false', [], '0,1,1'],
      ['drain', 'x = true reaches memory', 'true,false', [0], '0,0,1'],
      ['flush', '', 'true,false', [], '0,0,1'],
      ['operation', 'reads x = true', 'true,false', [], '0,0,1'],
    ]);
    expect(steps[5].view).toEqual(['true', 'true']);
    expect(conclusion).toBe('Now `t0` is at `a` while `t1` is at `b`.');
  });

  test('on CCM show the causal order and each view', () => {
    const { steps } = breach(
      `${threads(FLAGS, 'x := true; wait(!y);', 'y := true; wait(!x);')} { false }`,
      'ccm',
    ).witness;
    const waits = steps.filter(({ text }) => text.startsWith('wait'));
    expect(waits.map(({ view }) => view.join()).sort()).toEqual(['false,true', 'true,false']);
    expect(waits.map(({ after }) => after.map((i) => steps[i].text)).sort()).toEqual([['x := true'], ['y := true']]);
    expect(waits.map(({ effect }) => effect).sort()).toEqual(['reads x = false (stale)', 'reads y = false (stale)']);
  });

  test.each([
    ['var a[2]: int = 0; var i: int = 2; a[i] := 1;', 'The index `i` is 2, outside `0..1`.'],
    ['var n: 0..1 = 1; n := n + 1;', 'The value `n + 1` is 2, outside `0..1`.'],
    ['var n: int = 0; n := 1 / n;', 'The divisor `n` is 0.'],
    [
      'var a[2]: int = [0, 5]; { forall i in 0..1: a[i] == 0 }',
      'Now `a[i] == 0` is false for `i = 1`, with `a[1] = 5`.',
    ],
  ])('say what goes wrong in %s', (text, conclusion) => {
    for (const model of MODELS) expect(breach(text, model).witness.conclusion).toBe(conclusion);
  });

  test('a ghost race hides no execution from an assertion that mentions no ghost', () => {
    const text = read('examples/paper/ghost-race.ccm');
    expect(text.slice(breach(text, 'ccm').witness.broken.start)).toMatch(/^\{ false \}/);
  });

  test.each(['paper/conflict-variable-flushed', 'algorithms/peterson', 'algorithms/spinlock'])(
    'on TSO a ghost update waits in the buffer with its write, so %s has none',
    (name) => expect(breach(read(`examples/${name}.ccm`), 'tso')).toMatchObject({ witness: undefined, cuts: [] }),
  );
});

test('a search gives way to the event loop, and stops when it is cancelled', async () => {
  const { program } = unitOf(
    'var n: int = 0; var m: int = 0; while (true) { if (any) { n := n + 1; } else { m := m + 1; } }',
  );
  const controller = new AbortController();
  setTimeout(() => controller.abort(new Error('enough')));
  const search = findOutcomes(program, 'sc', { bounds: { states: 1e9, steps: 1e9 } });
  await expect(inSlices(search, controller.signal)).rejects.toThrow('enough');
});
