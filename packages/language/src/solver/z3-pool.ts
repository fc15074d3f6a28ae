// Z3 workers: started when needed, stopped at a time-out, and replaced when they fail.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Script } from './smtlib.js';
import type { Effort, SolverOptions } from './solver.js';
import type { Outcome, Reply, Request } from './z3-protocol.js';

/** Set by the bundler. */
declare const CCM_BUNDLED: boolean | undefined;

export const DEFAULT_TIMEOUT = 10;
/** About what Z3 gets through in a third of a second, so that the resource limit usually comes before the clock. */
const RESOURCES_A_SECOND = 500_000;
const LARGEST_SETTING = 2 ** 31 - 1;
const START_UP_MS = 60_000;
/** Requests sent to a worker ahead of its answers. */
const PIPELINE = 8;
/** Starting a worker costs as much as hundreds of queries, so another starts only after this long at work. */
const BUSY_MS_A_WORKER = 1_000;
/** A cancelled query may run this much longer before its worker is stopped, since most end by themselves. */
const WATCH_MS = 100;

/** Beside the bundle; when running from source, in the build's output. */
function workerFile(): string {
  if (typeof CCM_BUNDLED !== 'undefined') return join(__dirname, 'z3-worker.cjs');
  return createRequire(__filename).resolve('../../../../dist/z3-worker.cjs');
}

interface Job {
  readonly key: string;
  readonly request: Request;
  readonly signals: (AbortSignal | undefined)[];
  readonly outcome: Promise<Outcome>;
  readonly resolve: (outcome: Outcome) => void;
}

interface Slot {
  readonly worker: Worker;
  readonly sent: Job[];
  ready: boolean;
  /** When it began on its first job, or began to start. */
  since: number;
}

const passing = (reason: string): Outcome => ({ kind: 'unknown', reason, passing: true });
const CANCELLED = passing('the run was cancelled');

function abandoned(job: Job): boolean {
  return job.signals.every((signal) => signal?.aborted);
}

export class Z3Pool {
  private readonly timeout: number;
  private readonly most: number;
  private readonly jobs = new Map<string, Job>();
  private readonly slots = new Set<Slot>();
  private readonly stopping = new Set<Promise<unknown>>();
  private queue: Job[] = [];
  private watch?: NodeJS.Timeout;
  private busyMs = 0;

  constructor(
    { timeout = DEFAULT_TIMEOUT, jobs = 1 }: SolverOptions,
    private readonly spawn: () => Worker = () => new Worker(workerFile(), { execArgv: [], stdout: true, stderr: true }),
  ) {
    this.timeout = timeout;
    this.most = jobs;
  }

  solve({ text, variables, key: formula }: Script, effort: Effort, signal?: AbortSignal): Promise<Outcome> {
    const key = effort + formula;
    let job = this.jobs.get(key);
    if (!job) {
      const resources = Math.min(Math.ceil(this.timeout * RESOURCES_A_SECOND), LARGEST_SETTING);
      let resolve!: Job['resolve'];
      const outcome = new Promise<Outcome>((it) => (resolve = it));
      job = { key, request: { text, variables: variables.length, effort, resources }, signals: [], outcome, resolve };
      this.jobs.set(key, job);
      this.queue.push(job);
    }
    job.signals.push(signal);
    this.dispatch();
    return job.outcome;
  }

  warm(): void {
    if (this.slots.size === 0) this.start();
  }

  async dispose(): Promise<void> {
    for (const slot of this.slots) this.stop(slot);
    for (const job of this.queue.splice(0)) this.finish(job, CANCELLED);
    this.dispatch();
    await Promise.all(this.stopping);
  }

  private finish(job: Job, outcome: Outcome): void {
    this.jobs.delete(job.key);
    job.resolve(outcome);
  }

  private dispatch(): void {
    const wanted = Math.min(this.most, 1 + Math.floor(this.busyMs / BUSY_MS_A_WORKER));
    if (this.queue.length > 0 && this.slots.size < wanted) this.start();
    for (const slot of this.slots) {
      while (slot.ready && slot.sent.length < PIPELINE && this.queue.length > 0) {
        const job = this.queue.shift()!;
        if (abandoned(job)) {
          this.finish(job, CANCELLED);
          continue;
        }
        if (slot.sent.push(job) === 1) slot.since = performance.now();
        slot.worker.postMessage(job.request);
      }
    }
    // The workers never hold the process open; this timer does, for as long as there is work.
    if (this.jobs.size > 0) this.watch ??= setInterval(() => this.inspect(), WATCH_MS);
    else [this.watch, this.busyMs] = [void clearInterval(this.watch), 0];
  }

  private start(): void {
    let worker: Worker;
    try {
      worker = this.spawn();
    } catch (error) {
      return this.failToStart(error);
    }
    const slot: Slot = { worker, sent: [], ready: false, since: performance.now() };
    this.slots.add(slot);
    worker.on('message', (reply: Reply) => {
      if (!this.slots.has(slot)) return;
      if (reply === 'ready') slot.ready = true;
      else this.finish(slot.sent.shift()!, reply);
      slot.since = performance.now();
      this.dispatch();
    });
    worker.on('error', (error) => this.fail(slot, passing(`Z3 crashed (${String(error?.message ?? error)})`)));
    worker.on('exit', () => this.fail(slot, passing('Z3 stopped unexpectedly')));
    worker.unref();
  }

  private failToStart(cause: unknown): void {
    if ([...this.slots].some((slot) => slot.ready)) return;
    const reason = `Z3 could not be started: ${cause instanceof Error ? cause.message.split('\n')[0] : String(cause)}`;
    for (const job of this.queue.splice(0)) this.finish(job, passing(reason));
  }

  /** The job in hand gets the outcome, and those behind it go to the next worker. */
  private fail(slot: Slot, outcome: Outcome): void {
    if (!this.slots.has(slot)) return;
    const current = slot.sent.shift();
    this.stop(slot);
    if (current) this.finish(current, outcome);
    if (!slot.ready) this.failToStart(outcome.kind === 'unknown' ? outcome.reason : outcome.kind);
    this.dispatch();
  }

  private stop(slot: Slot): void {
    this.slots.delete(slot);
    this.queue.unshift(...slot.sent);
    slot.worker.ref();
    const stopped = slot.worker.terminate().finally(() => this.stopping.delete(stopped));
    this.stopping.add(stopped);
  }

  private inspect(): void {
    for (const job of this.queue) if (abandoned(job)) this.finish(job, CANCELLED);
    this.queue = this.queue.filter((job) => this.jobs.get(job.key) === job);
    for (const slot of [...this.slots]) {
      const elapsed = performance.now() - slot.since;
      const [current] = slot.sent;
      if (current) this.busyMs += WATCH_MS / this.slots.size;
      if (!slot.ready && elapsed > START_UP_MS) this.fail(slot, passing('it took too long'));
      else if (current && elapsed > this.timeout * 1000)
        this.fail(slot, passing(`Z3 gave no answer within ${this.timeout} s`));
      else if (current && elapsed > WATCH_MS && abandoned(current)) this.fail(slot, CANCELLED);
    }
    this.dispatch();
  }
}
