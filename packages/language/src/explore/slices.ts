import { pacer } from '../source/pace.js';

/** Work that pauses every millisecond or so. Run it with `finish` or `inSlices`, or from another with `yield*`. */
export type Search<T> = Generator<void, T, void>;

export function finish<T>(search: Search<T>): T {
  for (;;) {
    const { done, value } = search.next();
    if (done) return value;
  }
}

/** Runs a search while the event loop goes on. If the signal aborts, rejects with its reason. */
export async function inSlices<T>(search: Search<T>, signal?: AbortSignal): Promise<T> {
  const pace = pacer(signal);
  for (;;) {
    await pace();
    const { done, value } = search.next();
    if (done) return value;
  }
}
