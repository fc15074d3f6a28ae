import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';
import type { Colors } from './colors.js';

/** A unified diff that `patch -p0` takes. */
export function renderDiff(path: string, before: string, after: string, colors: Colors): string {
  const painters: Record<string, Colors['red'] | undefined> = { '+': colors.green, '-': colors.red, '@': colors.cyan };
  const paint = (line: string, index: number): string => (index < 2 ? colors.bold : painters[line[0]])?.(line) ?? line;
  const patch = createTwoFilesPatch(path, path, before, after, undefined, undefined, {
    context: 3,
    headerOptions: FILE_HEADERS_ONLY,
  });
  return patch.split('\n').map(paint).join('\n');
}
