import { importLitmus } from '@ccm/language/explore';
import { Lines } from '@ccm/language/source';
import { eachFile } from '../batch.js';
import { EXIT, exitWith, UsageError } from '../exit.js';
import { findInputs } from '../files/inputs.js';
import { colorsFor } from '../text/colors.js';
import { renderFinding } from '../text/finding.js';
import { printable } from '../text/printable.js';

/** A refusal goes to standard error, since standard output is meant for a file. */
export async function importTest(path: string): Promise<void> {
  const found = await findInputs([path], ['.litmus']);
  if (found.inputs.length > 1)
    throw new UsageError(`${path}: this names ${found.inputs.length} files; import one at a time`);
  await eachFile(found, {
    run: async (_, { text }) => importLitmus(text),
    emit({ program, findings }, input, { text }) {
      if (program !== undefined) return void process.stdout.write(printable(program));
      for (const it of findings)
        process.stderr.write(renderFinding(input.path, new Lines(text), it, colorsFor(process.stderr)));
      exitWith(EXIT.failed);
    },
  });
}
