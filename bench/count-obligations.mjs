// Bundled and run by check.mjs: how many obligations of a file touch a common variable.
import { readFileSync } from 'node:fs';
import { compile } from '../packages/language/src/lowering/compile.ts';
import { Outline } from '../packages/language/src/proof/outline.ts';
import { obligationsOf } from '../packages/language/src/proof/prove.ts';

const { unit } = compile(readFileSync(process.argv[2], 'utf8'));
process.stdout.write(String(obligationsOf(new Outline(unit.program)).listed.length));
