import { printable } from './text/printable.js';

export const EXIT = {
  done: 0,
  /** A file has an error or is undecided. */
  failed: 1,
  /** Wrong usage, or a path that cannot be read. */
  usage: 2,
  /** What a shell reports for SIGPIPE. */
  closedPipe: 141,
} as const;

/** The command line asks for something that cannot be done. */
export class UsageError extends Error {}

/** Raises the exit code; the worst one wins. */
export function exitWith(code: number): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), code);
}

export function complain(message: string, code: number = EXIT.usage): void {
  process.stderr.write(`ccm: ${printable(message)}\n`);
  exitWith(code);
}
