import { isAbsolute, relative, sep } from 'node:path';

/** CI services want paths from the root of the checkout, with forward slashes. None for a file outside it. */
export function pathInside(root: string, path: string): string | undefined {
  const fromRoot = relative(root, path);
  const parts = fromRoot.split(sep);
  return isAbsolute(fromRoot) || parts[0] === '..' ? undefined : parts.join('/');
}
