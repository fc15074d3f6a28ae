import { printable } from './printable.js';

/** Short work ends before a bar would be of use. */
const DELAY_MS = 500;
const REDRAW_MS = 100;
const BAR = 24;

/** A bar on standard error, only on a terminal. */
export class Progress {
  private due = performance.now() + DELAY_MS;
  private drawn = false;

  show(done: number, total: number, what: string): void {
    if (!process.stderr.isTTY || performance.now() < this.due) return;
    this.due = performance.now() + REDRAW_MS;
    const filled = Math.round((BAR * done) / Math.max(total, 1));
    const line = `[${'#'.repeat(filled).padEnd(BAR, '-')}] ${done}/${total} ${printable(what)}`;
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
    this.drawn = true;
  }

  /** Call before writing anything else. */
  clear(): void {
    if (this.drawn) process.stderr.write('\r\x1b[K');
    this.drawn = false;
  }
}
