import { LIMITS } from '@ccm/language/source';
import { closeSync, openSync, readSync } from 'node:fs';
import { decode } from './encoding.js';

export interface Source {
  /** Without a byte-order mark. Of a file past the limit on characters, only enough to show that it is. */
  readonly text: string;
}

export interface Unreadable {
  readonly failure: string;
}

const FAILURES = new Map([
  ['ENOENT', 'there is no such file or folder'],
  ['ENOTDIR', 'there is no such file or folder'],
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['ELOOP', 'its symbolic links form a loop'],
  ['EISDIR', 'it is a folder'],
  ['ENAMETOOLONG', 'its name is too long'],
  ['ENOSPC', 'the disk is full'],
  ['EROFS', 'the file system is read-only'],
]);

export function explainFailure(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return FAILURES.get(code ?? '') ?? message;
}

/** No character takes more than four bytes, so this many are past the limit in any encoding. */
const MOST_BYTES = 4 * (LIMITS.characters.most + 2);
const CHUNK = 65_536;
const RETRY_MS = 10;

function readSome(descriptor: number, into: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, into);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a pipe that another program made non-blocking may have nothing yet.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
    }
  }
}

/** Reads a file, or standard input, as far as the limit on size needs, so that an endless one ends too. */
export function readBytes(file: string | 0): Buffer {
  const descriptor = file === 0 ? 0 : openSync(file, 'r');
  try {
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(CHUNK);
    let total = 0;
    while (total < MOST_BYTES) {
      const length = readSome(descriptor, chunk);
      if (length === 0) break;
      chunks.push(Buffer.from(chunk.subarray(0, length)));
      total += length;
    }
    return Buffer.concat(chunks, Math.min(total, MOST_BYTES));
  } finally {
    if (file !== 0) closeSync(descriptor);
  }
}

export function readSource(file: string | 0): Source | Unreadable {
  try {
    const decoded = decode(readBytes(file));
    return typeof decoded === 'string' ? { failure: decoded } : { text: decoded.text };
  } catch (error) {
    return { failure: explainFailure(error) };
  }
}
