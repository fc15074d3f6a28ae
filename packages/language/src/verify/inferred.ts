// `check` and `fixAll` for a file that says `infer;`.
import { FlushPlanner } from '../infer/flushes.js';
import { meetsSpecification } from '../infer/methods.js';
import { racing, synchronise } from '../infer/synchronise.js';
import { compile, type Unit } from '../lowering/compile.js';
import { applyEdits, type Edit } from '../source/edits.js';
import type { Code, Finding } from '../source/finding.js';
import type { Fixed } from './fix-all.js';
import { effortFor, inferAndCheck, type Inference, type InferOptions, type InferredReport } from './inferred-proof.js';

export async function checkInferred(unit: Unit, options: InferOptions): Promise<InferredReport> {
  return (await inferAndCheck(unit, options)).report;
}

/** A conflict variable makes races, and an atomic serves as a flush, so they are added in this order. */
const REPAIRS: readonly Code[] = ['ghost-race', 'needs-atomic'];

function nextRepair(findings: readonly Finding[]): readonly Edit[] | undefined {
  const repairable = findings.filter(({ fixes }) => fixes?.[0]?.preferred);
  return REPAIRS.map((code) => repairable.find((it) => it.code === code)).find(Boolean)?.fixes![0].edits;
}

function holds({ outcome }: Inference): boolean {
  return !outcome || (outcome.best !== undefined && meetsSpecification(outcome.best.analysis));
}

async function conflictEdits(
  { subject, outcome, report }: Inference,
  options: InferOptions,
): Promise<readonly Edit[] | undefined> {
  const isWrong = report.findings.some(({ witness }) => witness?.model === 'sc');
  if (isWrong || !outcome?.best || subject.source.unit.program.target === 'sc') return undefined;
  const effort = effortFor(options);
  return effort.within(effort.left, () => synchronise(subject, outcome.engine, effort));
}

async function flushEdits(
  { subject, outcome, report }: Inference,
  options: InferOptions,
): Promise<readonly Edit[] | undefined> {
  if (!outcome?.best || !report.findings.some(({ code }) => code === 'unflushed-write')) return undefined;
  const ids = racing(outcome.best.analysis);
  const writes = subject.source.unit.program.operations.filter(({ id, kind }) => kind === 'plain' && ids.has(id));
  const effort = effortFor(options);
  const fewest = await effort.within(effort.left, async () => {
    const planner = new FlushPlanner(subject, effort);
    return [...planner.obligatory, ...planner.fewest(writes)];
  });
  return fewest ?? report.findings.flatMap(({ code, fixes }) => (code === 'unflushed-write' ? fixes![0].edits : []));
}

/** Adds the least synchronisation that it can find. If that gives no proof of the specification, it changes nothing. */
export async function fixInferred(unit: Unit, options: InferOptions): Promise<Fixed> {
  const each = { ...options, parsed: undefined, onFinding: undefined };
  const original = await inferAndCheck(unit, each);
  let present = original;
  const apply = async (edits: readonly Edit[] | undefined): Promise<boolean> => {
    const edited =
      edits && edits.length > 0 ? compile(applyEdits(present.subject.source.unit.text, edits), each).unit : undefined;
    if (edited) present = await inferAndCheck(edited, each);
    return edited !== undefined;
  };
  if (!holds(present)) await apply(await conflictEdits(present, each));
  while (holds(present) && (await apply(nextRepair(present.report.findings))));
  if (holds(present)) await apply(await flushEdits(present, each));
  const { subject, report } = holds(present) ? present : original;
  return { text: subject.source.unit.text, report };
}
