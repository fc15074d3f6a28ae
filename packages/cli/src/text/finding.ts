import { SEVERITY, type Finding, type Lines } from '@ccm/language/source';
import type { Colors } from './colors.js';
import { excerpt } from './excerpt.js';
import { printable } from './printable.js';
import { witnessTable } from './witness.js';

const PAINT = { error: 'red', warning: 'yellow', hint: 'cyan' } as const;
const WIDTH = 100;

/** Breaks a note at spaces outside backticks. */
export function wrap(text: string, width: number = WIDTH): string[] {
  const rows: string[] = [];
  for (const word of text.match(/(?:`[^`]*`|\S)+/g) ?? []) {
    if (rows.length > 0 && rows.at(-1)!.length + word.length < width) rows[rows.length - 1] += ` ${word}`;
    else rows.push(word);
  }
  return rows;
}

/** The first line has the form `path:line:column: severity[code]: message`, which editors can jump to. */
export function renderFinding(path: string, lines: Lines, finding: Finding, colors: Colors): string {
  const { code, span, message, notes = [], related = [], fixes = [], witness } = finding;
  const severity = SEVERITY[code];
  const paint = (text: string): string => colors.bold(colors[PAINT[severity]](text));
  const { line, column } = lines.position(span.start);
  const rows = excerpt(lines, [
    { span, mark: '^', message: '', paint },
    ...related.map((it) => ({ ...it, mark: '-', paint: colors.blue })),
  ]);
  const gutter = Math.max(...rows.map(([number]) => number.length)) + 1;
  const margin = ' '.repeat(gutter + 1);
  const note = (text: string): string => `${margin}${colors.dim('=')} ${wrap(printable(text)).join(`\n${margin}  `)}`;
  return [
    `${printable(path)}:${line}:${column}: ${paint(`${severity}[${code}]`)}: ${colors.bold(printable(message))}`,
    ...rows.map(([number, text]) => `${colors.dim(`${number.padStart(gutter)} |`)} ${text}`.trimEnd()),
    ...notes.map(note),
    ...(witness ? witnessTable(witness, colors).map((row) => `${margin}  ${row}`) : []),
    ...fixes.map(({ title }) => note(`Fix: ${title}`)),
    '\n',
  ].join('\n');
}
