// Usage: node .ci/checks/cases.mjs FOLDER...
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

const args = ['dist/ccm.cjs', 'check', '--format', 'json', ...process.argv.slice(2)];
const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
if (stderr) throw new Error(stderr);
const { files } = JSON.parse(stdout);
const listed = (errors) => [...new Set(errors)].sort().join(', ');

const wrong = files.filter(({ path, status, diagnostics }) => {
  const marksOf = (line, i) => (line.split('// expect:')[1]?.match(/[\w-]+/g) ?? []).map((code) => `${i + 1} ${code}`);
  const marked = listed(readFileSync(path, 'utf8').split('\n').flatMap(marksOf));
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const found = listed(errors.map(({ code, range }) => `${range.start.line} ${code}`));
  if (found === marked && (status === 'verified') === (marked === '')) return false;
  console.error(`${path} is ${status} with [${found}], but is marked [${marked}]`);
  return true;
});
console.log(`cases: ${files.length - wrong.length} passed, ${wrong.length} failed`);
process.exitCode = wrong.length > 0 || files.length === 0 ? 1 : 0;
