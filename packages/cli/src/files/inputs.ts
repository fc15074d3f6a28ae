// From the paths on a command line to the files that they mean.
import { readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { complain } from '../exit.js';
import { explainFailure, readSource, type Source, type Unreadable } from './read.js';

export interface Input {
  /** As the user would write it; `<stdin>` for standard input. */
  readonly path: string;
  readonly isStdin: boolean;
  /** Reads the file now. Standard input is read only once. */
  read(): Source | Unreadable;
}

export interface PathProblem {
  readonly path: string;
  readonly message: string;
}

export interface Inputs {
  readonly inputs: Input[];
  /** Already reported on standard error, with the exit code raised. */
  readonly problems: PathProblem[];
}

function fileInput(path: string): Input {
  return { path, isStdin: false, read: () => readSource(path) };
}

function standardInput(): Input {
  let source: Source | Unreadable | undefined;
  return { path: '<stdin>', isStdin: true, read: () => (source ??= readSource(0)) };
}

/** Links to folders are not followed, so that a search always ends. */
function search(
  folder: string,
  extensions: readonly string[],
  fail: (path: string, message: string) => void,
): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const path = join(folder, entry.name);
        if (!entry.isDirectory()) return extensions.some((it) => entry.name.endsWith(it)) ? [path] : [];
        return entry.name === 'node_modules' || entry.name.startsWith('.') ? [] : search(path, extensions, fail);
      });
  } catch (error) {
    fail(folder, explainFailure(error));
    return [];
  }
}

async function matches(pattern: string): Promise<string[] | undefined> {
  const { globSync, isDynamicPattern } = await import('tinyglobby');
  const portable = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  if (!isDynamicPattern(portable)) return undefined;
  const absolute = resolve(pattern) === pattern;
  return globSync(portable, { absolute, followSymbolicLinks: false, ignore: ['**/node_modules/**'] }).sort();
}

/** A path that matches nothing is a problem, never a silent pass. */
export async function findInputs(paths: readonly string[], extensions: readonly string[] = ['.ccm']): Promise<Inputs> {
  const found = new Map<string, Input>();
  const problems: PathProblem[] = [];
  const fail = (path: string, message: string): void => {
    problems.push({ path, message });
    complain(`${path}: ${message}`);
  };
  const filesOf = async (path: string): Promise<string[]> => {
    const before = problems.length;
    let files: string[] | undefined;
    try {
      files = statSync(path).isDirectory() ? search(path, extensions, fail) : [path];
    } catch (error) {
      files = await matches(path);
      if (!files) fail(path, explainFailure(error));
    }
    if (!files?.length && problems.length === before) fail(path, `there is no ${extensions.join(' or ')} file here`);
    return files ?? [];
  };
  for (const path of paths) {
    if (path === '-') found.set(path, found.get(path) ?? standardInput());
    else
      for (const file of await filesOf(path)) if (!found.has(resolve(file))) found.set(resolve(file), fileInput(file));
  }
  return { inputs: [...found.values()], problems };
}
