import type { Unit } from '../lowering/compile.js';
import { check } from './check.js';
import type { Fixed } from './fix-all.js';
import { NO_OBLIGATIONS, type CheckOptions, type Report } from './report.js';

/** Checks a program that says `infer;`. */
export async function checkInferred({ program }: Unit, _options: CheckOptions): Promise<Report> {
  void _options;
  const message = '`infer;` is not available yet';
  return {
    status: 'undecided',
    findings: [{ code: 'undecided', span: program.infer!, message }],
    obligations: NO_OBLIGATIONS,
  };
}

/** Adds the synchronisation that a program that says `infer;` needs. */
export async function fixInferred({ text }: Unit, options: CheckOptions): Promise<Fixed> {
  return { text, report: await check(text, options) };
}
