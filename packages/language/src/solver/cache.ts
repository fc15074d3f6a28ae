/** About what an entry takes besides its key. */
const ENTRY = 100;

/** Keeps what was used lately, within a budget of key characters: when the young half is full, the old one goes. */
export class Cache<T> {
  private young = new Map<string, T>();
  private old = new Map<string, T>();
  private size = 0;

  constructor(private readonly budget: number) {}

  get(key: string): T | undefined {
    const recent = this.young.get(key);
    if (recent !== undefined) return recent;
    const older = this.old.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: string, value: T): void {
    this.size += key.length + ENTRY;
    if (this.size > this.budget / 2) [this.old, this.young, this.size] = [this.young, new Map(), key.length];
    this.young.set(key, value);
  }
}
