import type { CheckOptions, Report } from './report.js';

/**
 * The slower help for a proof that failed: executions that show what is really wrong, and the offer
 * of `infer;` where that would cure it. Neither changes the verdict, so an editor shows that first.
 */
export async function followUp(report: Report, options: CheckOptions): Promise<Report> {
  if (report.status !== 'failed' || !report.proof) return report;
  if (report.findings.every(({ code }) => code === 'ghost-race')) return report;
  const witnessed = await (await import('./witnesses.js')).withWitnesses(report, options);
  const { subject, verdicts } = report.proof;
  const refuted = verdicts.some((verdict) => 'claim' in verdict && verdict.obligation.rule !== 'ghost-race');
  // No proof can be found for what an execution breaks.
  const hopeless = witnessed.findings.some(
    ({ code, witness }) => witness?.broken && code !== 'unflushed-write' && code !== 'needs-atomic',
  );
  if (subject.program.infer || !refuted || hopeless) return witnessed;
  return (await import('./infer-offer.js')).offerInference(subject, witnessed, options);
}
