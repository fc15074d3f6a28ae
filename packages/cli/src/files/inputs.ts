// From the paths on a command line to the files that they mean.
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { complain } from '../exit.js';
import { explainFailure, readSource, type Source, type Unreadable } from './read.js';

export interface Input {
  /** As the user would write it; `<stdin>` for standard input. */
  readonly path: string;
  readonly isStdin: boolean;
  /** Reads the file now. A pipe or standard input is read only once. */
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

type Fail = (path: string, message: string) => void;

/** A pipe gives its text only once. */
function streamInput(path: string, file: string | 0): Input {
  let source: Source | Unreadable | undefined;
  return { path, isStdin: file === 0, read: () => (source ??= readSource(file)) };
}

/** What a path leads to. If that cannot be found, reading it says why. */
function kindOf(path: string): 'file' | 'folder' | 'stream' {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream';
  } catch {
    return 'file';
  }
}

function fileInput(path: string): Input {
  return kindOf(path) === 'stream' ? streamInput(path, path) : { path, isStdin: false, read: () => readSource(path) };
}

/** A pipe that a search comes upon may have no writer, and to open it would then hang. */
function isFound(path: string, fail: Fail): boolean {
  const kind = kindOf(path);
  if (kind === 'stream') fail(path, 'it is a pipe or device, not an ordinary file');
  return kind === 'file';
}

/** The lock files of Emacs and the metadata files of macOS take the name of the file beside them. */
const COMPANION = /^\.[#_]/;

/** Links to folders are not followed, so that a search always ends. */
function search(folder: string, extensions: readonly string[], fail: Fail): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const { name } = entry;
        const path = join(folder, name);
        if (entry.isDirectory())
          return name === 'node_modules' || name.startsWith('.') ? [] : search(path, extensions, fail);
        const wanted = extensions.some((it) => name.toLowerCase().endsWith(it)) && !COMPANION.test(name);
        return wanted && isFound(path, fail) ? [path] : [];
      });
  } catch (error) {
    fail(folder, explainFailure(error));
    return [];
  }
}

async function matches(pattern: string, fail: Fail): Promise<string[] | undefined> {
  const { globSync, isDynamicPattern } = await import('tinyglobby');
  const portable = process.platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern;
  if (!isDynamicPattern(portable)) return undefined;
  // The library either follows all links or leaves all out. It is told that they are files, so that it does neither.
  const list = (folder: string): Dirent[] =>
    readdirSync(folder, { withFileTypes: true }).map((entry) =>
      entry.isSymbolicLink() ? Object.assign(entry, { isFile: () => true, isSymbolicLink: () => false }) : entry,
    );
  const fs = { readdirSync: list as unknown as typeof readdirSync };
  return globSync(portable, { absolute: isAbsolute(pattern), ignore: ['**/node_modules/**'], fs })
    .filter((path) => isFound(path, fail))
    .sort();
}

/** A path that matches nothing is a problem, never a silent pass. */
export async function findInputs(paths: readonly string[], extensions: readonly string[] = ['.ccm']): Promise<Inputs> {
  const found = new Map<string, Input>();
  const problems: PathProblem[] = [];
  const fail: Fail = (path, message) => {
    problems.push({ path, message });
    complain(`${path}: ${message}`);
  };
  const filesOf = async (path: string): Promise<string[]> => {
    const before = problems.length;
    let files: string[] | undefined;
    try {
      files = statSync(path).isDirectory() ? search(path, extensions, fail) : [path];
    } catch (error) {
      files = await matches(path, fail);
      if (!files) fail(path, explainFailure(error));
    }
    if (!files?.length && problems.length === before) fail(path, `there is no ${extensions.join(' or ')} file here`);
    return files ?? [];
  };
  for (const path of paths) {
    if (path === '-') found.set(path, found.get(path) ?? streamInput('<stdin>', 0));
    else
      for (const file of await filesOf(path)) if (!found.has(resolve(file))) found.set(resolve(file), fileInput(file));
  }
  return { inputs: [...found.values()], problems };
}
