import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ccm, folderWith } from '../run.js';

test('each finding is one workflow command, whatever its text holds', () => {
  const folder = folderWith({ 'in/a,b%.ccm': 'var x: int = 1;\nvar idle: int = 0;\n{ x % 2 ==\n0 }\n' });
  const options = { cwd: join(folder, 'in'), env: { GITHUB_WORKSPACE: folder } };
  const { status, stdout } = ccm(['check', '--format', 'github', '.', 'missing.ccm'], options);
  const [hint, error, unreadable, summary, ...rest] = stdout.split('\n');
  expect(status).toBe(2);
  expect(hint).toMatch(
    /^::notice file=in\/a%2Cb%25.ccm,line=2,endLine=2,col=5,endColumn=8,title=ccm unused::nothing uses `idle`%0AFix: /,
  );
  expect(error).toMatch(/^::error file=in\/a%2Cb%25.ccm,line=3,endLine=4,title=ccm local-correctness::.*x %25 2/);
  expect(unreadable).toMatch(/^::error file=in\/missing.ccm,title=ccm::/);
  expect(summary).toContain('1 error');
  expect(rest).toEqual(['']);
});
