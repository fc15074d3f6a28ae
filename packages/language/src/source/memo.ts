/** Remembers a function's result for each argument, or for each key of it. */
export function memo<A, R>(
  compute: (argument: A) => R,
  keyOf: (argument: A) => unknown = (it) => it,
): (argument: A) => R {
  const known = new Map<unknown, R>();
  return (argument) => {
    const key = keyOf(argument);
    if (!known.has(key)) known.set(key, compute(argument));
    return known.get(key)!;
  };
}

export function groupBy<T, K>(items: Iterable<T>, keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      const group = groups.get(key);
      if (!group) groups.set(key, [item]);
      else if (group.at(-1) !== item) group.push(item);
    }
  }
  return groups;
}

/**
 * Like `memo`, but the result is kept on the object and goes with it. A long-lived `WeakMap` would
 * do the same, but makes V8 keep every program alive until its next full collection.
 */
export function attached<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const slot = Symbol();
  return (key) => ((key as Record<symbol, V>)[slot] ??= compute(key));
}
