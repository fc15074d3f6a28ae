import { CATALOGUE, isCode } from '../findings/catalogue.js';
import { importLitmus } from '../litmus/litmus.js';
import { fullMessage, SEVERITY } from '../source/finding.js';
import { Lines } from '../source/lines.js';
import { codeBlock, prose } from './markdown.js';
import type { Imported } from './protocol.js';

export function explanationMarkdown(code: string): string {
  if (!isCode(code)) return `There is no diagnostic code ${prose(code)}.`;
  const { title, text, example } = CATALOGUE[code];
  return [`# ${title}`, `\`${code}\` (${SEVERITY[code]})`, ...text, '## Example', codeBlock(example.trimEnd())].join(
    '\n\n',
  );
}

export function imported(litmus: string): Imported {
  const { program, findings } = importLitmus(litmus);
  if (program !== undefined) return { text: program };
  return { error: `line ${new Lines(litmus).lineAt(findings[0].span.start)}: ${fullMessage(findings[0])}` };
}
