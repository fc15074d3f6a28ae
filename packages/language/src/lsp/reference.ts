import { CATALOGUE, isCode } from '../findings/catalogue.js';
import { SEVERITY } from '../source/finding.js';
import { codeBlock, prose } from './markdown.js';

export function explanationMarkdown(code: string): string {
  if (!isCode(code)) return `There is no diagnostic code ${prose(code)}.`;
  const { title, text, example } = CATALOGUE[code];
  return [`# ${title}`, `\`${code}\` (${SEVERITY[code]})`, ...text, '## Example', codeBlock(example.trimEnd())].join(
    '\n\n',
  );
}
