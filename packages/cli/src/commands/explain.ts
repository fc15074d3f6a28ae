import { CATALOGUE, isCode, nearest, SEVERITY, type Code } from '@ccm/language/source';
import type { Command } from 'commander';
import { UsageError } from '../exit.js';
import { colorsFor } from '../text/colors.js';
import { wrap } from '../text/finding.js';

const CODES = Object.keys(CATALOGUE) as Code[];

function explanation(code: string): string {
  if (!isCode(code)) {
    const meant = nearest(code, CODES);
    throw new UsageError(
      `there is no code \`${code}\`; ${meant ? `did you mean \`${meant}\`?` : '`ccm explain` lists them'}`,
    );
  }
  const { title, text, example } = CATALOGUE[code];
  const heading = colorsFor(process.stdout).bold(`${code} (${SEVERITY[code]}): ${title}`);
  const paragraphs = text.map((paragraph) => wrap(paragraph).join('\n'));
  return [heading, ...paragraphs, 'For example:', example.replace(/^(?=.)/gm, '    ')].join('\n\n');
}

function list(): string {
  return CODES.map((code) => `${code.padEnd(19)}${SEVERITY[code].padEnd(9)}${CATALOGUE[code].title}\n`).join('');
}

export function register(ccm: Command): void {
  ccm
    .command('explain')
    .description('explain a diagnostic, with an example')
    .argument('[CODE]', 'such as ghost-race; without one, lists them all')
    .action((code?: string) => void process.stdout.write(code === undefined ? list() : explanation(code)));
}
