import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ccm, folderWith } from './run.js';

describe('ccm format', () => {
  const files = { 'good.ccm': 'skip;\n', 'loose.ccm': 'skip;\r\nx:=1; // why\r\n', 'broken.ccm': 'x   := ;\n' };

  test('prints by default', () => {
    expect(ccm(['format', '-'], { input: 'x:=1 ;' })).toEqual({ status: 0, stdout: 'x := 1;\n', stderr: '' });
  });

  test('--check lists the files that would change', () => {
    const cwd = folderWith(files);
    expect(ccm(['format', '--check', 'good.ccm'], { cwd }).status).toBe(0);
    expect(ccm(['format', '--check', 'good.ccm', 'loose.ccm'], { cwd })).toMatchObject({
      status: 1,
      stdout: 'loose.ccm:2: not formatted\n',
    });
  });

  test('--write saves what parses, and leaves the rest alone', () => {
    const cwd = folderWith(files);
    const { status, stdout, stderr } = ccm(['format', '--write', '.'], { cwd });
    expect([status, stdout]).toEqual([1, 'Formatted loose.ccm\n']);
    expect(stderr).toContain('broken.ccm:1:');
    expect(readFileSync(join(cwd, 'loose.ccm'), 'utf8')).toBe('skip;\r\nx := 1; // why\r\n');
    expect(readFileSync(join(cwd, 'broken.ccm'), 'utf8')).toBe(files['broken.ccm']);
  });
});

describe('ccm graph', () => {
  test('draws a failing program too, as SVG or DOT', () => {
    const file = 'examples/paper/ghost-race.ccm';
    expect(ccm(['graph', file])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^<svg [^]*✗ ghost race[^]*<\/svg>\n$/),
    });
    expect(ccm(['graph', '--format', 'dot', file]).stdout).toMatch(/^digraph [^]*✗ ghost race/);
  });

  test('refuses a folder, and a file that does not compile', () => {
    expect(ccm(['graph', 'examples']).status).toBe(2);
    expect(ccm(['graph', '-'], { input: 'x := 1;' })).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('no variable `x`'),
    });
  });
});
