import { chmodSync, lstatSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSource } from '../../src/files/read.js';
import { saveSource } from '../../src/files/write.js';
import { folderWith } from '../run.js';

const posix = process.platform !== 'win32';

function opened(content = 'skip;\n') {
  const folder = folderWith({ 'a.ccm': content });
  const path = join(folder, 'a.ccm');
  return { folder, path, source: readSource(path) };
}

test.runIf(posix)('replaces the target of a link in one step, with its permissions, and leaves nothing behind', () => {
  const { folder, path, source } = opened();
  const link = join(folder, 'link.ccm');
  symlinkSync('a.ccm', link);
  chmodSync(path, 0o764);
  const { ino } = statSync(path);
  expect(saveSource(link, source, 'flush;\n')).toBeUndefined();
  expect(readFileSync(path, 'utf8')).toBe('flush;\n');
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(statSync(path).mode & 0o777).toBe(0o764);
  expect(statSync(path).ino).not.toBe(ino);
  expect(readdirSync(folder).sort()).toEqual(['a.ccm', 'link.ccm']);
});

test('leaves alone a file that changed meanwhile', () => {
  const { path, source } = opened();
  writeFileSync(path, 'skip; skip;\n');
  expect(saveSource(path, source, 'flush;\n')).toBe('it changed meanwhile, so it was left alone');
  expect(readFileSync(path, 'utf8')).toBe('skip; skip;\n');
});

test('does not bring back a file that was deleted meanwhile', () => {
  const { folder, path, source } = opened();
  rmSync(path);
  expect(saveSource(path, source, 'flush;\n')).toContain('changed meanwhile');
  expect(readdirSync(folder)).toEqual([]);
});

test('leaves alone a file whose encoding cannot hold the new text', () => {
  const content = Buffer.from('// café\n', 'latin1');
  const { path, source } = opened(content);
  expect(saveSource(path, source, '// λ\n')).toContain('its encoding lacks');
  expect(readFileSync(path)).toEqual(content);
});

test('never saves over a file that was read only in part', () => {
  const { path, source } = opened(' '.repeat(5_000_000));
  expect(saveSource(path, source, '')).toContain('too large');
  expect(statSync(path).size).toBe(5_000_000);
});

test.skipIf(process.getuid?.() === 0)('leaves alone a read-only file', () => {
  const { path, source } = opened();
  chmodSync(path, 0o444);
  expect(saveSource(path, source, 'flush;\n')).toContain('permission denied');
  expect(readFileSync(path, 'utf8')).toBe('skip;\n');
});
