import { describe, expect, test } from 'vitest';
import { importLitmus, readLitmus } from '../../src/litmus/litmus.js';
import { Lines } from '../../src/source/lines.js';
import { KEYWORDS } from '../../src/syntax/tokens.js';
import { outcomesOf, unitOf } from '../explore/support.js';
import { Random } from '../support/random-program.js';
import { litmusText, statesOf } from './support.js';

const intel = (code, ending, initial = '') => litmusText('X86', initial, [code].flat(), ending);
const att = (code, ending, initial = '') => litmusText('X86_64', initial, [code].flat(), ending);
const BUFFERING = ['MOV [x],$1 / MOV EAX,[y]', 'MOV [y],$1 / MOV EAX,[x]'];

test('store buffering is weak on TSO in both syntaxes, and not with fences or exchanges', () => {
  const ending = 'exists (0:EAX=0 /\\ 1:EAX=0)';
  const strong = ['0:EAX=0 1:EAX=1', '0:EAX=1 1:EAX=0', '0:EAX=1 1:EAX=1'];
  expect(statesOf(intel(BUFFERING, ending))).toEqual(['0:EAX=0 1:EAX=0 *', ...strong]);
  expect(statesOf(intel(BUFFERING, ending), 'sc')).toEqual(strong);
  for (const fence of ['MFENCE', 'XCHG [z],EBX', 'LOCK; ADD [z],$0', 'lock cmpxchg [z],EBX / MOV EAX,0']) {
    expect(
      statesOf(
        intel(
          BUFFERING.map((it) => it.replace(' / ', ` / ${fence} / `)),
          ending,
        ),
      ),
    ).toEqual(strong);
  }
  expect(statesOf(att(['movl $1,(x) / movl (y),%eax', 'movl $1,(y) / movl (x),%eax'], ending))[0]).toBe(
    '0:rax=0 1:rax=0 *',
  );
});

test('an increment of memory is one step only with `lock`', () => {
  expect(statesOf(intel(['INC [x]', 'INC [x]'], 'exists x=1'), 'sc')).toEqual(['x=1 *', 'x=2']);
  expect(statesOf(att(['lock incq (x)', 'lock; addq $1,(x)'], 'exists x=1'))).toEqual(['x=2']);
});

describe('forms', () => {
  test.each([
    ['locations [y; 0:EBX;]\nexists x=1', ['0:EBX=0 x=1 y=0 *', '0:EBX=0 x=2 y=0']],
    ['~ exists ([x] = 2);\n(* a (* nested *) comment *)\n<< show 0 >>', ['x=1', 'x=2 *']],
    ['final (P0:eax=0 /\\ not x=1);\nwith\ntso: ~exists;', ['0:EAX=0 x=1', '0:EAX=0 x=2 *']],
    ['forall x=1 \\/ x=2 /\\ false', ['x=1 *', 'x=2']],
    ['forall x<>1 => x!=2', ['x=1 *', 'x=2']],
    ['locations [y] filter (x=2) exists (true)', ['y=0 *']],
    ['filter x=3 exists x=3', []],
    ['exists ¬(x=−1) ∧\u00A0x=0x2', ['x=1', 'x=2 *']],
    ['exists 0:EAX=1:EAX', ['0:EAX=0 1:EAX=0 *']],
    ['', [' *']],
  ])('of the condition: %s', (ending, states) => {
    expect(statesOf(intel(['mov [x], 1', 'mov dword ptr [x], 2'], ending))).toEqual(states);
  });

  test('of the header', () => {
    const header = '(* first *)\r\nX86 a+b/c.d (name) "a { brace"\r\nCycle=Rfe {Fre}\r\n(* { *)\r\n';
    expect(statesOf(`${header}{ int x = 3; [y]=4; P0:EAX = -5 };\r\nP0;\r\n;\r\nlocations [x;y;0:EAX]`)).toEqual([
      '0:EAX=-5 x=3 y=4 *',
    ]);
  });

  test.each([
    ['uint64_t x; 0:rbx=0xfffffffffffffffe', 'movq %rbx,(x)', 'x=18446744073709551614'],
    ['uint32_t x', 'movl $-1,(x)', 'x=4294967295'],
    ['int x=2147483647', 'lock incl (x)', 'x=-2147483648'],
    ['uint64_t 0:rax', 'movl $-1,%eax', '0:rax=4294967295'],
    ['uint8_t x=255', 'lock addb $2,(x)', 'x=1'],
    ['', 'movq $7,%r8 / xchgl (x),%r8d', 'x=7'],
    ['int t[2]={4,5}; 0:rsi=t; 0:rdx=1', 'movl (%rsi,%rdx,4),%eax / movl %eax,(%rsi)', 't[0]=5'],
    ['%p=x', 'movl $3,(%p)', 'x=3'],
    ['x=6', 'movl x(%rip),%eax', '0:rax=6'],
    ['0:rbx=9', 'lock cmpxchgq (x),%rbx', 'x=9'],
    ['0:rbx=9', 'lock cmpxchgq %rbx,(x)', 'x=9'],
  ])('of types and addresses: %s, %s', (initial, code, state) => {
    expect(statesOf(att(code, `forall ${state}`, initial))).toEqual([`${state} *`]);
  });
});

test.each([
  [intel('MOV [x],1 / CLFLUSH [x]', ''), 5, /instruction `CLFLUSH` is not supported/],
  [att('movnti %eax,(x)', ''), 4, /instruction `movnti` is not supported/],
  [intel('CMP EAX,0 / JA out / out:', ''), 5, /instruction `JA` is not supported/],
  [intel('L: MOV EAX,[x] / CMP EAX,0 / JE L', ''), 6, /jump back to `L`/],
  [intel('JMP nowhere', ''), 4, /no label `nowhere`/],
  [intel('JE L / L:', ''), 4, /sets the flags/],
  [intel('MOV [x],[y]', ''), 4, /two operands in memory/],
  [intel('LOCK MOV [x],1', ''), 4, /cannot take `lock`/],
  [intel('XADD [x],EAX', ''), 4, /only with `lock`/],
  [intel('MOV EAX,[x] / MOV EBX,[EAX]', ''), 5, /computed from `EAX`/],
  [intel('MOV [y],EAX', '', '0:EAX=x'), 4, /holds the address of `x`/],
  [intel('MFENCE', '', 'x=y'), 2, /address in memory/],
  [att('movb %ah,(x)', ''), 4, /register `%ah`/],
  [att('movq $300,(x) / movb (x),%al', ''), 5, /more than one size/],
  [att('movl $1,(x)', '', '__int128 x'), 2, /type `__int128`/],
  [intel('MFENCE', 'exists 3:EAX=0'), 5, /no such thread/],
  [intel('MFENCE', 'exists (x=1'), 5, /expected `\)`, but the test ends/],
  [intel('MFENCE', `exists ${'('.repeat(5000)}`), 5, /limit/],
  ['X86 t\n{}\nP0 | P1 ;\nMFENCE ;\n', 4, /a cell for `P1`/],
  [`X86 t\n{}\nP${'9'.repeat(30)} ;`, 3, /limit of 512 threads/],
  ['AArch64 MP\n{}\n', 1, /architecture `AArch64`/],
  ['X86 t (* open', 1, /never closed/],
  [`X86 t${' '.repeat(1_000_000)}`, 1, /limit of 1,000,000 characters/],
  ['', 1, /no litmus test/],
])('refusal %# names the fault and its line', (text, line, message) => {
  for (const { findings } of [readLitmus(text), importLitmus(text)]) {
    expect(findings.map((it) => [new Lines(text).lineAt(it.span.start), it.message])).toEqual([
      [line, expect.stringMatching(message)],
    ]);
  }
});

test('a damaged test is refused or read, and one that is read can be imported', () => {
  const random = new Random(1);
  const code = ['movl $1,(x) / lock xaddl %eax,4(%rsi) / jne L / movl (y),%ebx / L:', 'xchgl (y),%ecx / mfence'];
  const whole = att(
    code,
    'locations [t[1];] filter x=1 exists (0:rbx=0 /\\ ~[y]=1)',
    'int t[2]={1,2}; 0:rsi=t; uint32_t y=1;',
  );
  let accepted = 0;
  for (let i = 0; i < 1500; i++) {
    const [at, from] = [random.below(whole.length), random.below(whole.length)];
    const text = whole.slice(0, at) + whole.slice(from, from + random.below(4)) + whole.slice(at + random.below(4));
    const { litmus, findings } = readLitmus(text);
    expect(findings.length, text).toBe(litmus ? 0 : 1);
    if (litmus && accepted++ % 4 === 0) unitOf(importLitmus(text).program);
  }
  expect(accepted).toBeGreaterThan(50);
});

describe('import', () => {
  test('gives a program as one would write it', () => {
    const code = [
      'MOV [x],$1 / MFENCE / LOCK XADD [y],EAX',
      'MOV EAX,[y] / CMP EAX,1 / JE one / MOV [x],2 / JMP end / one: DEC EAX / end:',
    ];
    expect(importLitmus(intel(code, 'filter x=1 ~exists (1:EAX=0 \\/ y=1)', '0:EAX=1')).program)
      .toBe(`// The litmus test test
infer;

var x: int = 0;
var y: int = 0;

cobegin
  thread P0 {
    var EAX: int = 1;
    x := 1;
    flush;
    atomic { EAX, y := y, y + EAX; } // LOCK XADD [y],EAX
  }
  thread P1 {
    var EAX: int = 0;
    EAX := y;
    if (EAX != 1) {
      x := 2;
    } else {
      EAX := EAX - 1;
    }
  }
coend
assume(x == 1);
// The test says that this always holds.
{ !(P1.EAX == 0 || y == 1) }
`);
  });

  test('keeps apart locations whose names the language has a use for', () => {
    const names = [...KEYWORDS, 'P0', 'main', 'flags', 'loaded', 'a.b', 'a_b', '__proto__', 'si'];
    const text = intel([...names.map((name) => `INC [${name}]`), 'JE L', 'L:'].join(' / '), '');
    const { program } = unitOf(importLitmus(text).program);
    expect(outcomesOf(program, 'sc')).toEqual([`${names.map(() => 1)},1,0`]);
  });
});
