// `--watch` polls. File system events miss editors that save by renaming, and differ between systems and mounts.
import { statSync, type Stats } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { globSync } from 'tinyglobby';
import { complain, UsageError } from './exit.js';

const POLL_MS = 150;
/** A large tree is polled less often, so that watching takes at most this share of a core. */
const MOST_SHARE = 0.05;

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function filesOf(path: string): string[] {
  const stats = statOf(path);
  const options = { absolute: true, followSymbolicLinks: false, onlyFiles: false, ignore: ['**/node_modules/**'] };
  if (stats?.isDirectory()) return globSync(['**/*.ccm', '**/.*.ccm'], { ...options, cwd: path });
  return stats ? [path] : globSync(process.platform === 'win32' ? path.replaceAll('\\', '/') : path, options);
}

/** Changes when any file that the paths mean does, or comes or goes. */
function fingerprint(paths: readonly string[]): string {
  const describe = (file: string): unknown[] => {
    const stats = statOf(file);
    return [file, stats?.mtimeMs, stats?.ctimeMs, stats?.size];
  };
  return JSON.stringify(paths.flatMap(filesOf).sort().map(describe));
}

async function changeFrom(seen: string, paths: readonly string[]): Promise<void> {
  for (let cost = 0; ;) {
    await sleep(Math.max(POLL_MS, cost / MOST_SHARE));
    const start = performance.now();
    if (fingerprint(paths) !== seen) return;
    cost = performance.now() - start;
  }
}

/** Runs now and after every change, which aborts a run that is still going. It ends only with the process. */
export async function watch(paths: readonly string[], run: (signal: AbortSignal) => Promise<void>): Promise<never> {
  if (paths.includes('-')) throw new UsageError('--watch needs files: standard input cannot be watched');
  for (;;) {
    const seen = fingerprint(paths);
    const controller = new AbortController();
    if (process.stdout.isTTY) process.stdout.write('\x1b[2J\x1b[H');
    const running = run(controller.signal)
      .catch((error: Error) => complain(error.message))
      .then(() => controller.signal.aborted || process.stderr.write('Watching for changes; Ctrl-C stops.\n'));
    await changeFrom(seen, paths);
    controller.abort();
    await running;
  }
}
