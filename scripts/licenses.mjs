import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundledPackages, root } from './bundle.mjs';

function notice(folder) {
  const read = (name) => readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n').trim();
  const { name, version, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((it) => /^(licen[cs]e|notice|thirdpartynotices)/i.test(it));
  if (files.length === 0) throw new Error(`${name} is bundled, but has no licence file to ship with it`);
  return [`${'='.repeat(80)}\n${name} ${version} (${license})`, ...files.sort().map(read)].join('\n\n');
}

/** Writes the licence of every package that has gone into a bundle so far. */
export function writeLicenses(folder) {
  const notices = new Set([...bundledPackages].map(notice));
  const text = ['This folder holds code from the packages below.', ...[...notices].sort()].join('\n\n');
  writeFileSync(join(root, folder, 'third-party-licenses.txt'), `${text}\n`);
}
