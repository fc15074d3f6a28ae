import { mkdirSync, writeFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { complain, UsageError } from './exit.js';
import type { Input } from './files/inputs.js';
import { explainFailure } from './files/read.js';

/** The folder of `--emit-smt`. A script has its program's name, numbered if an earlier program had that name too. */
export class SmtFolder {
  private readonly taken = new Set<string>();

  constructor(private readonly folder: string) {
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new UsageError(`--emit-smt ${folder}: ${explainFailure(error)}`);
    }
  }

  save({ path, isStdin }: Input, script: string): void {
    const stem = isStdin ? 'stdin' : parse(path).name;
    let name = stem;
    // Some file systems ignore case.
    for (let n = 2; this.taken.has(name.toLowerCase()); n++) name = `${stem}-${n}`;
    this.taken.add(name.toLowerCase());
    const file = join(this.folder, `${name}.smt2`);
    try {
      writeFileSync(file, script);
    } catch (error) {
      complain(`${file}: ${explainFailure(error)}`);
    }
  }
}
