// All proving runs in a worker thread, so that no amount of it delays typing, and so that it can be stopped by force.
import { EventEmitter } from 'node:events';
import type { Worker } from 'node:worker_threads';
import {
  createMessageConnection,
  PortMessageReader,
  PortMessageWriter,
  type CancellationToken,
  type MessageConnection,
  type RequestType,
} from 'vscode-languageserver/node.js';
import { OUTCOME, STAGE, type Outcome } from './channel.js';

/** How long cancelled work may go on before the thread is replaced. */
const PATIENCE_MS = 5_000;

/** The thread was replaced for another request's fault, so this one can be tried again. */
class Interrupted extends Error {}

interface Running {
  readonly worker: Worker;
  readonly connection: MessageConnection;
  readonly waiting: Set<(error: Error) => void>;
}

export class ProverThread extends EventEmitter<{ outcome: [number, Outcome]; stage: [number, string] }> {
  private running?: Running;
  private disposed = false;

  constructor(
    private readonly spawn: () => Worker,
    private readonly patienceMs: number = PATIENCE_MS,
  ) {
    super();
  }

  /** Starts the thread, which warms the parser and Z3 before they are needed. */
  start(): Running {
    if (this.disposed) throw new Error('the server is shutting down');
    if (this.running) return this.running;
    const worker = this.spawn();
    const connection = createMessageConnection(new PortMessageReader(worker), new PortMessageWriter(worker));
    const running = (this.running = { worker, connection, waiting: new Set() });
    connection.onNotification(OUTCOME, ({ ticket, outcome }) => void this.emit('outcome', ticket, outcome));
    connection.onNotification(STAGE, ({ ticket, message }) => void this.emit('stage', ticket, message));
    connection.listen();
    worker.on('error', (error) => this.stop(running, error));
    worker.on('exit', () => this.stop(running, new Error('its thread ended')));
    return running;
  }

  /** Rejects if the thread fails, and may if the token is cancelled. */
  async request<P, R>(type: RequestType<P, R, void>, params: P, token: CancellationToken): Promise<R> {
    for (;;) {
      try {
        return await this.attempt(this.start(), type, params, token);
      } catch (error) {
        if (!(error instanceof Interrupted) || token.isCancellationRequested) throw error;
      }
    }
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    if (this.running) await this.stop(this.running, new Interrupted());
  }

  private attempt<P, R>(
    running: Running,
    type: RequestType<P, R, void>,
    params: P,
    token: CancellationToken,
  ): Promise<R> {
    return new Promise((resolve, reject) => {
      let watchdog: NodeJS.Timeout | undefined;
      const watch = token.onCancellationRequested(() => {
        watchdog = setTimeout(() => this.stop(running, new Interrupted()), this.patienceMs);
      });
      running.waiting.add(reject);
      running.connection
        .sendRequest(type, params, token)
        .then(resolve, reject)
        .finally(() => {
          running.waiting.delete(reject);
          watch.dispose();
          clearTimeout(watchdog);
        });
    });
  }

  /** Ending the thread ends its Z3 workers too. */
  private async stop(running: Running, reason: Error): Promise<void> {
    if (this.running !== running) return;
    this.running = undefined;
    for (const reject of running.waiting) reject(reason);
    running.connection.dispose();
    await running.worker.terminate();
  }
}
