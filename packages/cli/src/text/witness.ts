import type { Witness } from '@ccm/language/source';
import type { Colors } from './colors.js';
import { printable } from './printable.js';

/** The lines that show an execution. */
export function witnessTable({ steps }: Witness, colors: Colors): string[] {
  return steps.map(({ thread, text }) => `${colors.bold(printable(thread))}: ${printable(text)}`);
}
