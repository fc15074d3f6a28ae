/** Like `JSON.stringify` with indentation, but a `bigint` is written as the exact number that it is. */
export function toJson(value: unknown, indent: string = ''): string {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const entries = Object.entries(value).filter(([, it]) => it !== undefined);
  const parts = entries.map(
    ([key, it]) => (Array.isArray(value) ? '' : `${JSON.stringify(key)}: `) + toJson(it, inner),
  );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  if (entries.every(([, it]) => typeof it !== 'object')) return `${open}${parts.join(', ')}${close}`;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
