import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode } from '../../src/files/encoding.js';

const bytes = (...parts) => Buffer.concat(parts.map((it) => Buffer.from(it)));

test('reads the characters that Windows adds to Latin-1', () => {
  expect(decode(bytes('a ', [0x96], ' 1 // ', [0x80, 0xe9, 0x9f])).text).toBe('a – 1 // €éŸ');
});

test('reads a UTF-8 operator beside a Latin-1 comment, and writes each back as it was', () => {
  const { text, encode } = decode(bytes('{ a ∧ b } // caf', [0xe9]));
  expect(text).toBe('{ a ∧ b } // café');
  expect(encode(`{ c ∧ b } ∨ // café`)).toEqual(bytes('{ c ∧ b } ∨ // caf', [0xe9]));
});

test('writes new characters in Latin-1 to a Latin-1 file, and refuses one that it lacks', () => {
  const { encode } = decode(bytes('// ', [0xe9]));
  expect(encode('ü – é')).toEqual(bytes([0xfc, 0x20, 0x96, 0x20, 0xe9]));
  expect(encode('λ')).toBeUndefined();
});

test('keeps a comment in a code page that it cannot read', () => {
  const shiftJis = [0x83, 0x65, 0x83, 0x58, 0x83, 0x67];
  const { text, encode } = decode(bytes('skip; // ', shiftJis));
  expect(encode(text.replace('skip', 'flush'))).toEqual(bytes('flush; // ', shiftJis));
});

test.each([
  ['a PNG', bytes([0x89], 'PNG\r\n', [0x1a, 0x0a, 0, 0, 0, 0x0d], 'IHDR'), 'binary'],
  ['zeros', Buffer.alloc(64), 'binary'],
  ['text with one zero byte', bytes('var x: int = 0;', [0]), 'binary'],
  ['UTF-32', bytes([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), 'UTF-32'],
  ['cut-off UTF-16', bytes([0xff, 0xfe, 0x61, 0, 0x62]), 'half a character'],
])('says why %s is no text', (_, content, reason) => {
  expect(decode(content)).toContain(reason);
});

test('whatever it reads as text, it writes back byte for byte', () => {
  const mark = fc.constantFrom([], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]);
  fc.assert(
    fc.property(mark, fc.uint8Array({ maxLength: 40 }), (start, rest) => {
      const decoded = decode(bytes(start, rest));
      fc.pre(typeof decoded !== 'string');
      expect(decoded.encode(decoded.text)).toEqual(bytes(start, rest));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
