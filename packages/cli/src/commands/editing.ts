import { isError, Lines, plural, type Finding } from '@ccm/language/source';
import { Option, type Command } from 'commander';
import { existsSync } from 'node:fs';

import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eachFile } from '../batch.js';
import { complain, EXIT, exitWith, UsageError } from '../exit.js';
import { findInputs } from '../files/inputs.js';
import { saveSource } from '../files/write.js';
import {
  requireDefinesKnown,
  withProgramFlags,
  withSolverFlags,
  type ProgramFlags,
  type SolverFlags,
} from '../options.js';
import { colorsFor } from '../text/colors.js';
import { renderFinding } from '../text/finding.js';
import { printable } from '../text/printable.js';

/** On standard error, since standard output is the program or the picture. */
function refuse(path: string, text: string, findings: readonly Finding[]): void {
  const [lines, colors] = [new Lines(text), colorsFor(process.stderr)];
  for (const finding of findings.filter(isError)) process.stderr.write(renderFinding(path, lines, finding, colors));
  exitWith(EXIT.failed);
}

async function format(paths: readonly string[], flags: { write?: boolean; check?: boolean }): Promise<void> {
  if (flags.write && paths.includes('-')) throw new UsageError('--write needs files: standard input cannot be saved');
  const { applyEdits, formatEdits } = await import('@ccm/language/format');
  await eachFile(await findInputs(paths), {
    run: async (_, { text }) => formatEdits(text),
    emit({ edits, findings }, { path }, source) {
      if (findings.length > 0) return refuse(path, source.text, findings);
      const text = applyEdits(source.text, edits);
      if (!flags.write && !flags.check) return void process.stdout.write(text);
      if (edits.length === 0) return;
      const failure = flags.write ? saveSource(path, source, text) : undefined;
      if (failure) return complain(`${path}: ${failure}`);
      if (flags.check) exitWith(EXIT.failed);
      const line = new Lines(source.text).lineAt(edits[0].span.start);
      process.stdout.write(printable(flags.write ? `Formatted ${path}` : `${path}:${line}: not formatted`) + '\n');
    },
  });
}

async function graph(file: string, flags: ProgramFlags & SolverFlags & { format: 'svg' | 'dot' }): Promise<void> {
  const found = await findInputs([file]);
  if (found.inputs.length > 1)
    throw new UsageError(`${file} is ${plural(found.inputs.length, 'file')}, and graph draws one`);
  await requireDefinesKnown(found.inputs, flags);
  const { check, createSolver } = await import('@ccm/language/check');
  const { draw } = await import('@ccm/language/draw');
  await eachFile(found, {
    async run(_, { text }, onProgress) {
      const options = { solver: createSolver(flags), defines: flags.define, target: flags.target, errorsOnly: true };
      const report = await check(text, { ...options, onProgress });
      return { report, picture: await draw(report, flags.format) };
    },
    emit: ({ report, picture }, { path }, { text }) =>
      picture === undefined ? refuse(path, text, report.findings) : void process.stdout.write(picture),
  });
}

async function serve(): Promise<void> {
  const { startServer } = await import('@ccm/language/lsp');
  const page = join(__dirname, '../docs/diagnostics.md');
  return startServer({ folder: __dirname, explanations: existsSync(page) ? pathToFileURL(page).href : undefined });
}

export function register(ccm: Command): void {
  withSolverFlags(withProgramFlags(ccm.command('graph')))
    .description('draw a program with its assertions, races and failures')
    .argument('<FILE>', 'a file, or - for standard input')
    .addOption(new Option('--format <format>', 'the form of the picture').choices(['svg', 'dot']).default('svg'))
    .action(graph);
  ccm
    .command('format')
    .description('lay programs out, keeping every token and comment')
    .argument('<PATH...>', 'files, folders, globs, or - for standard input')
    .option('--write', 'save the result instead of printing it')
    .addOption(
      new Option('--check', 'only list the files that would change, and exit with 1 if any').conflicts('write'),
    )
    .action(format);
  ccm
    .command('lsp')
    .description('run the language server, for any editor')
    .option('--stdio', 'talk on standard input and output, which is the only way')
    .addOption(new Option('--clientProcessId <pid>').hideHelp())
    .action(serve);
}
