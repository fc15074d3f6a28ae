import { afterAll } from 'vitest';
import { createSolver } from '../../src/solver/tuned-solver.js';
import { isError } from '../../src/source/finding.js';
import { Lines } from '../../src/source/lines.js';
import { check } from '../../src/verify/check.js';

/** One solver for a test file. Its time-out is long, so that only Z3's resource limit ends a query. */
export const solver = createSolver({ timeout: 60 });
afterAll(() => solver.dispose());

export const checked = (text, options = {}) => check(text, { solver, ...options });

/** Findings as `line: code`, sorted, once each. */
export function located(text, findings) {
  const lines = new Lines(text);
  return [...new Set(findings.map(({ code, span }) => `${lines.lineAt(span.start)}: ${code}`))].sort();
}

/** The errors that a text's `// expect: code code` comments mark. */
export function marked(text) {
  return text
    .split(/\r\n?|\n/)
    .flatMap(
      (line, i) =>
        /\/\/ expect: (.*)/
          .exec(line)?.[1]
          .trim()
          .split(/[\s,]+/)
          .map((code) => `${i + 1}: ${code}`) ?? [],
    )
    .sort();
}

export async function errorsOf(text, options = {}) {
  return located(text, (await checked(text, options)).findings.filter(isError));
}
