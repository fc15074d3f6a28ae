import type { Span } from '../source/span.js';

/** Among spans in order that do not overlap, the index of the first that ends after an offset, or their number. */
export function firstEndingAfter(spans: readonly Span[], offset: number): number {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (spans[middle].end > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Among such spans, the one that holds the character at an offset. */
export function spanHolding<T extends Span>(spans: readonly T[], offset: number): T | undefined {
  const found = spans.at(firstEndingAfter(spans, offset));
  return found && found.start <= offset ? found : undefined;
}
