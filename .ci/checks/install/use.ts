// Compiled against the installed package, once as a module and once as CommonJS.
import { check, explore, fix, type CheckResult } from 'ccm';

declare const process: { argv: string[]; getBuiltinModule(id: 'fs'): { readFileSync(path: string): object } };

async function main(text: string): Promise<void> {
  const checked: CheckResult = await check(text, { target: 'tso' });
  const fixed = await fix(text);
  const { models } = await explore('var x: int = 0; x := 7;', { models: ['sc'] });
  const found = [checked.status, fixed.text === text, models?.sc?.outcomes[0].x].join();
  if (found !== 'verified,true,7') throw new Error(found);
  // @ts-expect-error The types are exact enough to refuse this.
  await check(text, { target: 'arm' }).catch(() => {});
}

void main(String(process.getBuiltinModule('fs').readFileSync(process.argv[2])));
