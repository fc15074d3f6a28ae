import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ccm, root } from './run.js';

const api = createRequire(join(root, 'package.json'))('ccm');
const example = (path) => readFileSync(join(root, 'examples', path), 'utf8');
const NEEDS_Z3 = 'var a: int;\nvar b: int;\nrequires 0 < a && a < b;\n{ a + 2 * b >= 5 }';

function printed(args, input) {
  const [{ path, ...result }] = JSON.parse(ccm([...args, '-', '--format', 'json'], { input }).stdout).files;
  expect(path).toBe('<stdin>');
  return result;
}

test('exports three functions', () => {
  expect(Object.keys(api).sort()).toEqual(['check', 'explore', 'fix']);
});

test.each([
  ['check', example('paper/ghost-race.ccm')],
  ['check', example('mistakes/publish-too-early.ccm')],
  ['check', 'x = 1'],
  ['explore', example('paper/write-race.ccm')],
  ['explore', 'X86 one\n{ }\nP0 ;\nMOV [x],$1 ;\nexists (x=1)'],
  ['explore', 'x = 1'],
])('%s gives what the command prints (%#)', async (name, text) => {
  expect(await api[name](text)).toStrictEqual(printed([name], text));
});

test('fix returns the repaired text with its verdict', async () => {
  const { text, status } = await api.fix(example('paper/ghost-race.ccm'));
  expect([status, text.match(/flush;/g).length]).toEqual(['verified', 2]);
});

test('options take effect', async () => {
  const text = 'const N = 1;\nvar x: int = N;\n{ x == 1 }';
  expect((await api.check(text, { defines: { N: 2 } })).status).toBe('failed');
  expect((await api.check(example('paper/ghost-race.ccm'), { target: 'sc', timeout: 5 })).status).toBe('verified');
  const { models } = await api.explore(text, { defines: { N: 2n ** 64n }, models: ['tso'] });
  expect(models).toEqual({ tso: expect.objectContaining({ outcomes: [{ x: 2n ** 64n }] }) });
  expect((await api.explore(example('litmus/sb.ccm'), { maxStates: 2 })).models.sc.complete).toBe(false);
  await expect(api.check(text, { signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow('enough');
});

test.each([
  ['check', { define: { N: 2 } }, 'no option `define`'],
  ['check', { defines: { M: 2 } }, 'no constant `M`'],
  ['check', { defines: new Map([['N', 2]]) }, 'plain object'],
  ['check', { defines: { N: 1.5 } }, 'safe integer'],
  ['fix', { target: 'arm' }, '`target`'],
  ['fix', { timeout: 0 }, '`timeout`'],
  ['explore', { models: [] }, '`models`'],
  ['explore', { maxStates: NaN }, '`maxStates`'],
])('%s refuses %o', async (name, options, message) => {
  await expect(api[name]('const N = 1;', options)).rejects.toThrow(message);
});

test('a module can import it, prove with Z3, and then exit', () => {
  const script = `import { check } from 'ccm'; console.log((await check(${JSON.stringify(NEEDS_Z3)})).status);`;
  const options = { cwd: root, encoding: 'utf8', timeout: 120_000 };
  const { status, stdout } = spawnSync(process.execPath, ['--input-type=module', '-e', script], options);
  expect([status, stdout]).toEqual([0, 'verified\n']);
});
