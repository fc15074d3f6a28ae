import { coarseFinding, redundantFlushFinding } from '../findings/discipline.js';
import type { Subject } from '../findings/subject.js';
import { FALSE } from '../logic/build.js';
import { Flushes } from '../proof/discipline.js';
import { coarseAccesses } from '../proof/granularity.js';
import { inLanes } from '../proof/prove.js';
import type { Prover } from '../proof/prover.js';
import type { Finding } from '../source/finding.js';
import { groupBy } from '../source/memo.js';

async function vacuous({ program: { requires, initial } }: Subject, prover: Prover): Promise<Finding[]> {
  if (requires.length === 0) return [];
  if ((await prover.ask({ facts: [initial], background: [], goal: FALSE }, 'verdict')).kind !== 'valid') return [];
  const [first, ...others] = requires.map(({ span }) => span);
  return [
    {
      code: 'vacuous',
      span: first,
      message: 'no initial state satisfies `requires`, so the program has no execution and the proof says nothing',
      related: others.map((span) => ({ message: 'also required', span })),
    },
  ];
}

async function coarse(subject: Subject, prover: Prover): Promise<Finding[]> {
  const statements = groupBy(subject.program.operations, ({ accesses, span }) =>
    accesses.length > 1 ? [span.start] : [],
  );
  const found = await inLanes([...statements.values()], async (members) => {
    for (const operation of members) {
      await prover.pace();
      const accesses = await coarseAccesses(prover, operation);
      if (accesses) return [coarseFinding(subject, operation, accesses)];
    }
    return [];
  });
  return found.flat();
}

async function redundantFlushes(subject: Subject, prover: Prover): Promise<Finding[]> {
  const flushes = new Flushes(prover);
  const needed = await inLanes(subject.program.flushes, (flush) => flushes.needed(flush));
  return subject.program.flushes.filter((_, i) => !needed[i]).map((flush) => redundantFlushFinding(subject, flush));
}

/** The warnings and hints that take the prover. */
export async function warningsOf(subject: Subject, prover: Prover, verified: boolean): Promise<Finding[]> {
  const onTso = subject.program.target === 'tso';
  const checks = [vacuous, ...(onTso ? [coarse] : []), ...(onTso && verified ? [redundantFlushes] : [])];
  return (await Promise.all(checks.map((check) => check(subject, prover)))).flat();
}
