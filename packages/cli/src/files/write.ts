import { LIMITS } from '@ccm/language/source';
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  type Stats,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { decode } from './encoding.js';
import { explainFailure, readBytes, type Source } from './read.js';

const CHANGED = 'it changed meanwhile';
const PERMISSIONS = 0o7777;

function keepOwner(descriptor: number, { uid, gid }: Stats): void {
  // Only root may give a file away, but anyone may keep a group of their own.
  for (const owner of [uid, -1]) {
    try {
      return fchownSync(descriptor, owner, gid);
    } catch {
      continue;
    }
  }
}

/** Writes beside the file and renames, so that a reader, or a crash, finds the old bytes or the new and never a part. */
function replace(file: string, stats: Stats, before: Buffer, after: Buffer): string | undefined {
  const temporary = join(dirname(file), `.ccm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = openSync(temporary, 'wx', 0o600);
  try {
    try {
      writeFileSync(descriptor, after);
      keepOwner(descriptor, stats);
      fchmodSync(descriptor, stats.mode & PERMISSIONS);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (!readBytes(file).equals(before)) return CHANGED;
    renameSync(temporary, file);
    return undefined;
  } finally {
    rmSync(temporary, { force: true });
  }
}

function save(path: string, source: Source, text: string): string | undefined {
  if (source.text.length > LIMITS.characters.most) return 'it is too large';
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return CHANGED;
  if (!stats.isFile()) return 'it is not an ordinary file';
  // A rename would succeed whatever the file's permissions, and would replace a link and not its target.
  accessSync(path, constants.W_OK);
  const file = realpathSync(path);
  const before = readBytes(file);
  const now = decode(before);
  if (typeof now === 'string' || now.text !== source.text) return CHANGED;
  const after = now.encode(text);
  return after ? replace(file, stats, before, after) : 'the new text has a character that its encoding lacks';
}

/**
 * Replaces the text of a file that was read as `source`, and keeps its encoding, permissions and symbolic links.
 * Returns why not, if it did not.
 */
export function saveSource(path: string, source: Source, text: string): string | undefined {
  let failure: string | undefined;
  try {
    failure = save(path, source, text);
  } catch (error) {
    failure = explainFailure(error);
  }
  return failure && `${failure}, so it was left alone`;
}
