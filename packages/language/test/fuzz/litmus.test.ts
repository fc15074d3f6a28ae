import { expect, test } from 'vitest';
import { findOutcomes } from '../../src/explore/explore.js';
import { finish } from '../../src/explore/slices.js';
import { importLitmus, readLitmus } from '../../src/litmus/litmus.js';
import { compile } from '../../src/lowering/compile.js';
import { isError } from '../../src/source/finding.js';
import { forMutants } from './mutate.js';

const TESTS = [
  `X86 fenced
"Two writes, (* and a title *)"
{ x=0; y=0; 1:EBX=2; }
 P0          | P1           ;
 MOV [x],$1  | XCHG [y],EBX ;
 MFENCE      | MOV EAX,[x]  ;
 MOV EAX,[y] |              ;
locations [x; y;]
exists (0:EAX=0 /\\ 1:EAX=0)
`,
  `X86_64 passed
Note=a header line
(* a comment *)
{
uint64_t a; uint64_t b; uint64_t 1:rax; uint64_t 1:rbx;
}
 P0          | P1            ;
 movq $1,(a) | movq (b),%rax ;
 movq $2,(b) | movq (a),%rbx ;
forall (not (1:rax=2 /\\ 1:rbx=0) \\/ [a]=0)
`,
  `X86 branch
{ f=0; }
 P0         | P1          ;
 MOV [f],$1 | MOV EAX,[f] ;
 INC EBX    | CMP EAX,$1  ;
            | JNE out     ;
            | MOV [g],EAX ;
            | out:        ;
~exists (1:EAX=0 /\\ g=1)
`,
];

test('the tests that are mutated can be read', () => {
  expect(TESTS.flatMap((text) => readLitmus(text).findings)).toEqual([]);
});

test('any text is a test that runs and imports, or has a located error', async () => {
  const outcomes = new Set();
  await forMutants(TESTS, { runs: 400, rough: true }, (text) => {
    const { litmus, findings } = readLitmus(text);
    outcomes.add(Boolean(litmus));
    expect(findings.some(isError)).toBe(!litmus);
    for (const { span } of findings) expect(span.start <= span.end && span.end <= text.length).toBe(true);
    if (!litmus) return;
    finish(findOutcomes(litmus.program, 'tso', { bounds: { states: 500 } }));
    const { program } = importLitmus(text);
    expect(compile(program).findings.filter(isError), program).toEqual([]);
  });
  expect(outcomes.size).toBe(2);
});
