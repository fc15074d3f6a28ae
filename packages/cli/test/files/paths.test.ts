import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ccm, executable, folderWith } from '../run.js';

const GOOD = 'const N = 1;\n{ N > 0 }\n';

function checked(cwd, ...paths) {
  const { status, stdout, stderr } = ccm(['check', '--format', 'json', ...paths], { cwd, timeout: 60_000 });
  const files = JSON.parse(stdout).files.map((it) => `${it.path.replaceAll('\\', '/')}: ${it.status}`);
  return { status, files, stderr };
}

test('a binary file and a huge one each get their reason, and the batch goes on', () => {
  const cwd = folderWith({ 'a.ccm': Buffer.of(0x7f, 0x45, 0, 0, 0), 'b.ccm': 'skip; '.repeat(2e6), 'c.ccm': GOOD });
  truncateSync(join(cwd, 'b.ccm'), process.platform === 'linux' ? 2 ** 33 : 1e7);
  expect(checked(cwd, '.')).toEqual({
    status: 2,
    files: ['b.ccm: invalid', 'c.ccm: verified'],
    stderr: 'ccm: a.ccm: it is a binary file, not text\n',
  });
  expect(ccm(['check', 'b.ccm'], { cwd }).stdout).toContain('error[too-large]');
});

test('a search takes any case of the extension, and skips what editors and macOS leave beside a file', () => {
  const cwd = folderWith({ 'dir é/A.CCM': GOOD, 'dir é/._A.CCM': Buffer.alloc(9), 'dir é/.#A.CCM': 'lock' });
  expect(checked(cwd, 'dir é')).toEqual({ status: 0, files: ['dir é/A.CCM: verified'], stderr: '' });
});

test.each(['', '\uFEFF', '// only a comment', 'var x: int = 0;\nx := 1;'])('%j has nothing to prove', (input) => {
  const { status, stdout } = ccm(['check', '-'], { input });
  expect(stdout).toContain('nothing to prove');
  expect(status).toBe(0);
});

test('a constant that no file declares is refused', () => {
  const { status, stderr } = ccm(['check', '-', '-D', 'n=2'], { input: GOOD });
  expect([status, stderr]).toEqual([2, 'ccm: -D n: <stdin> has no constant `n`; did you mean `N`?\n']);
});

describe.skipIf(process.platform === 'win32')('links, pipes and signals', () => {
  test.each(['.', '**/*.ccm'])('%s follows links to files, names the broken ones, and ends', (path) => {
    const cwd = folderWith({ 'real.txt': GOOD });
    const links = { 'link.ccm': 'real.txt', 'loop.ccm': 'loop.ccm', 'lost.ccm': 'nowhere', again: '.' };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, name));
    expect(checked(cwd, path)).toEqual({
      status: 2,
      files: ['link.ccm: verified'],
      stderr: 'ccm: loop.ccm: its symbolic links form a loop\nccm: lost.ccm: there is no such file or folder\n',
    });
  });

  test('a pipe in a folder is not opened', () => {
    const cwd = folderWith({ 'a.ccm': GOOD });
    execFileSync('mkfifo', [join(cwd, 'pipe.ccm')]);
    const { status, files, stderr } = checked(cwd, '.');
    expect([status, files]).toEqual([2, ['a.ccm: verified']]);
    expect(stderr).toContain('pipe.ccm: it is a pipe');
  });

  test('a pipe that is named is read, and only once', () => {
    const script = '"$0" "$1" check -D N=0 <(echo "$2")';
    const { status, stdout } = spawnSync('bash', ['-c', script, process.execPath, executable, GOOD]);
    expect(String(stdout)).toContain('error[local-correctness]');
    expect(status).toBe(1);
  });

  test.skipIf(process.getuid?.() === 0)('a file that may not be read says so', () => {
    const cwd = folderWith({ 'a.ccm': GOOD });
    chmodSync(join(cwd, 'a.ccm'), 0);
    expect(checked(cwd, '.').stderr).toBe('ccm: a.ccm: permission denied\n');
  });

  /** Interferes with a run once it has printed something, while it has far more to print. */
  async function interrupted(interfere) {
    const cwd = folderWith(Object.fromEntries(Array.from({ length: 2000 }, (_, i) => [`${i}.ccm`, '{ false }'])));
    const child = spawn(process.execPath, [executable, 'check', '.'], { cwd });
    let stderr = '';
    child.stderr.on('data', (data) => (stderr += data));
    child.stdout.once('data', () => interfere(child));
    const [code, signal] = await once(child, 'close');
    return { ended: signal ?? code, stderr };
  }

  test('a closed pipe ends the run quietly, and not with success', async () => {
    expect(await interrupted((child) => child.stdout.destroy())).toEqual({ ended: 141, stderr: '' });
  });

  test('so does Ctrl-C', async () => {
    const { ended, stderr } = await interrupted((child) => child.kill('SIGINT'));
    expect(['SIGINT', 130]).toContain(ended);
    expect(stderr).toBe('');
  });
});
