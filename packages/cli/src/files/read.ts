import { readFileSync } from 'node:fs';

export interface Source {
  readonly text: string;
}

export interface Unreadable {
  readonly failure: string;
}

const FAILURES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['ENOTDIR', 'there is no such file or folder'],
  ['EACCES', 'permission denied'],
  ['ELOOP', 'its symbolic links form a loop'],
  ['EISDIR', 'it is a folder'],
]);

export function explainFailure(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return FAILURES.get(code ?? '') ?? message;
}

export function readSource(file: string | 0): Source | Unreadable {
  try {
    return { text: readFileSync(file, 'utf8') };
  } catch (error) {
    return { failure: explainFailure(error) };
  }
}
