// Files as people save them give the clean file's results, and are written back in the form that they came in.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ccm, folderWith, root } from '../run.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');

/** Each keeps every line and column. */
const FORMS = {
  clean: (text) => text,
  bom: (text) => `\uFEFF${text}`,
  utf16le: (text) => utf16(`\uFEFF${text}`),
  utf16be: (text) => utf16(`\uFEFF${text}`).swap16(),
  'utf16le-unmarked': utf16,
  'utf16be-unmarked': (text) => utf16(text).swap16(),
  latin1: (text) => Buffer.from(text, 'latin1'),
  crlf: (text) => text.replaceAll('\n', '\r\n'),
  cr: (text) => text.replaceAll('\n', '\r'),
  notepad: (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
};

/** So do these, but a tool may write such text back in its own way. */
const TYPED = {
  tabs: (text) => text.replace(/^ +/gm, (spaces) => '\t'.repeat(spaces.length)),
  'no-final-newline': (text) => text.trimEnd(),
  pdf: (text) => text.replaceAll(' ', '\u00A0').replaceAll('-', '−'),
  word: (text) => Buffer.from(text.replaceAll(' ', '\xA0').replaceAll('-', '\x96'), 'latin1'),
  astral: (text) => text.replaceAll('é', '𝒳'),
};

const LOCK = `/* é */ var flag[2]: bool = false; var spare: bool; // café
var turn: 0..1 = 0;

cobegin
  thread t[i in 0..1] {
    flag[i] := true;
    /* é */ turn := 1 - i; // déjà vu
    wait(!flag[1 - i] || turn == i);
    { true }
  }
coend
`;

const LITMUS = `X86 SB
"café, déjà vu"
{ x=-1; y=0; }
 P0          | P1          ;
 MOV [x],$1  | MOV [y],$1  ;
 MOV EAX,[y] | MOV EAX,[x] ;
exists (0:EAX=0 /\\ 1:EAX=-1)
`;

function savedAs(forms, text, extension = 'ccm') {
  return folderWith(
    Object.fromEntries(Object.entries(forms).map(([name, save]) => [`${name}.${extension}`, save(text)])),
  );
}

/** What `pick` takes from each file's JSON, once it is shown to be the same for all. */
function common(command, text, pick, extension) {
  const forms = { ...FORMS, ...TYPED };
  const { stdout, stderr } = ccm([command, '.', '--format', 'json'], { cwd: savedAs(forms, text, extension) });
  expect(stderr).toBe('');
  const { files } = JSON.parse(stdout);
  expect(files).toHaveLength(Object.keys(forms).length);
  const clean = pick(files.find(({ path }) => path.startsWith('clean')));
  for (const file of files) expect(pick(file), file.path).toEqual(clean);
  return clean;
}

const places = ({ diagnostics }) =>
  diagnostics.map(
    ({ code, range: { start, end } }) => `${code} ${start.line}:${start.column}-${end.line}:${end.column}`,
  );

test('check finds the same in the same places', () => {
  expect(common('check', LOCK, places)).toEqual(['unused 1:40-1:45', 'unflushed-write 7:13-7:27']);
  expect(common('check', LOCK.replace('turn :=', 'tunr :='), places)).toEqual(['name 7:13-7:17']);
});

test.each([
  ['fix', LOCK, LOCK.replace('vu\n', 'vu\n    flush;\n')],
  ['format', 'var  x:int=0; // café\nx:=1;\n', 'var x: int = 0; // café\nx := 1;\n'],
])('%s --write keeps the encoding and the line ends', (command, before, after) => {
  const cwd = savedAs(FORMS, before);
  expect(ccm([command, '--write', '.'], { cwd }).status).toBe(0);
  for (const [name, save] of Object.entries(FORMS))
    expect(readFileSync(join(cwd, `${name}.ccm`)), name).toEqual(Buffer.from(save(after)));
});

test.each(['fix', 'format'])('%s --write leaves alone a file that does not parse', (command) => {
  const broken = LOCK.replace('coend', '  ');
  const cwd = folderWith({ 'a.ccm': broken });
  expect(ccm([command, '--write', 'a.ccm'], { cwd }).status).toBe(1);
  expect(readFileSync(join(cwd, 'a.ccm'), 'utf8')).toBe(broken);
});

test.each(['флаг', '旗', 'علم', 'झंडा', '𝒻', 'e\u0301'])('%s is a name like any other', (name) => {
  const input = readFileSync(join(root, 'examples/paper/ghost-race.ccm'), 'utf8').replace(/\bx\b/g, name);
  const [{ diagnostics }] = JSON.parse(ccm(['check', '-', '--format', 'json'], { input }).stdout).files;
  const [{ code, range }] = diagnostics;
  expect([code, range.end.column - range.start.column]).toEqual(['ghost-race', 25 + [...name].length]);
});

test('a litmus test has the same outcomes, and the same place for an error', () => {
  const { sc, tso } = common('explore', LITMUS, ({ models }) => models, 'litmus');
  expect([sc.observation, tso.observation]).toEqual(['Never', 'Sometimes']);
  const [error] = common('explore', LITMUS.replace('MOV EAX,[x]', 'FOO EAX,[x]'), places, 'litmus');
  expect(error).toMatch(/^syntax 6:16-/);
});

test('the bundle that the launcher reads as Latin-1 is all ASCII, so that it can match other characters', () => {
  expect(isAscii(readFileSync(join(root, 'dist/cli.cjs')))).toBe(true);
});
