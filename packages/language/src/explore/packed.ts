/**
 * `items.map(f)`, for arrays that the search reads again and again. `map` gives V8 arrays of another kind once its
 * caller is optimised, and then all the code that reads them is thrown away and compiled again.
 */
export function mapped<T, U>(items: readonly T[], f: (item: T, index: number) => U): U[] {
  const result: U[] = [];
  for (let i = 0; i < items.length; i++) result.push(f(items[i], i));
  return result;
}
