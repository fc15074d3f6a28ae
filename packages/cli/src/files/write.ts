import { writeFileSync } from 'node:fs';
import { explainFailure, readSource, type Source } from './read.js';

/** Replaces the text of a file that was read as `source`. Returns why not, if it did not. */
export function saveSource(path: string, source: Source, text: string): string | undefined {
  const now = readSource(path);
  if (!('text' in now) || now.text !== source.text) return 'it changed meanwhile, so it was left alone';
  try {
    writeFileSync(path, text);
    return undefined;
  } catch (error) {
    return explainFailure(error);
  }
}
