import { check, createSolver, type Report, type Solver } from '@ccm/language/check';
import { Lines, SEVERITY } from '@ccm/language/source';
import { Option, type Command } from 'commander';
import { eachFile } from '../batch.js';
import { EXIT, exitWith } from '../exit.js';
import { findInputs } from '../files/inputs.js';
import {
  requireDefinesKnown,
  withProgramFlags,
  withSolverFlags,
  type ProgramFlags,
  type SolverFlags,
} from '../options.js';
import { jsonReporter, textReporter, type Reporter } from '../reporters.js';

const REPORTERS = {
  text: async () => textReporter(),
  json: async () => jsonReporter(),
} satisfies Record<string, () => Promise<Reporter>>;

interface Flags extends ProgramFlags, SolverFlags {
  readonly format: keyof typeof REPORTERS;
  readonly denyWarnings?: boolean;
}

function passes({ status, findings }: Report, { denyWarnings }: Flags): boolean {
  return status === 'verified' && !(denyWarnings && findings.some(({ code }) => SEVERITY[code] === 'warning'));
}

async function checkOnce(paths: readonly string[], flags: Flags, solver: Solver): Promise<void> {
  const found = await findInputs(paths);
  requireDefinesKnown(found.inputs, flags);
  const reporter = await REPORTERS[flags.format]();
  await eachFile(found, {
    run: (_, { text }, onProgress) => check(text, { solver, defines: flags.define, target: flags.target, onProgress }),
    emit(report, { path }, { text }) {
      if (!passes(report, flags)) exitWith(EXIT.failed);
      const output = reporter.file({ path, lines: new Lines(text), report });
      if (output) process.stdout.write(output);
    },
  });
  process.stdout.write(reporter.end(found.problems));
}

export function register(ccm: Command): void {
  withSolverFlags(withProgramFlags(ccm.command('check')))
    .description('verify programs')
    .argument('<PATH...>', 'files, folders, globs, or - for standard input')
    .addOption(
      new Option('--format <format>', 'the form of the output').choices(Object.keys(REPORTERS)).default('text'),
    )
    .option('--deny-warnings', 'exit with 1 on a warning too')
    .action((paths: string[], flags: Flags) => checkOnce(paths, flags, createSolver(flags)));
}
