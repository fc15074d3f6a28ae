// Threads that check some files of a long batch. Each runs the command's own executable.
import { join } from 'node:path';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { checkText, type CheckedText, type Settings } from './check-text.js';

/** Files sent to a thread ahead of its answers, so that it has work while the main thread is busy. */
const BACKLOG = 6;

interface Member {
  readonly worker: Worker;
  readonly waiting: Map<number, (result: CheckedText | undefined) => void>;
}

export class Crew {
  private readonly workers: Worker[];
  private readonly ready = new Set<Member>();
  private sent = 0;

  constructor(settings: Settings, size: number) {
    this.workers = Array.from({ length: size }, () => this.start(settings));
  }

  /** Nothing if no thread is free or the thread fails. The caller then checks the text itself. */
  async check(text: string): Promise<CheckedText | undefined> {
    const member = [...this.ready].find(({ waiting }) => waiting.size < BACKLOG);
    if (!member) return undefined;
    const id = this.sent++;
    member.worker.postMessage({ id, text });
    return new Promise((resolve) => member.waiting.set(id, resolve));
  }

  dismiss(): void {
    for (const worker of this.workers) void worker.terminate();
  }

  private start(settings: Settings): Worker {
    const worker = new Worker(join(__dirname, 'ccm.cjs'), { workerData: { crew: settings } });
    const member: Member = { worker, waiting: new Map() };
    worker.on('message', ({ id, result }: { id?: number; result?: CheckedText }) => {
      if (id === undefined) return void this.ready.add(member);
      member.waiting.get(id)!(result);
      member.waiting.delete(id);
    });
    // An error is followed by the exit.
    worker.on('error', () => {});
    worker.on('exit', () => {
      this.ready.delete(member);
      for (const resolve of member.waiting.values()) resolve(undefined);
    });
    return worker;
  }
}

const settings = (workerData as { crew?: Settings } | null)?.crew;

export const isCrewThread = settings !== undefined;

export async function serve(): Promise<void> {
  const solver = (await import('@ccm/language/check')).createSolver({ timeout: settings!.timeout });
  parentPort!.on('message', async ({ id, text }: { id: number; text: string }) => {
    parentPort!.postMessage({ id, result: await checkText(text, settings!, { solver }) });
  });
  parentPort!.postMessage({});
}
