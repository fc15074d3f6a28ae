// The long jobs that end in a new text: fix all, with its search for synchronisation, and writing out a proof.
import {
  CancellationTokenSource,
  MessageType,
  type CancellationToken,
  type WorkDoneProgressReporter,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { Edit } from '../source/edits.js';
import { Lines } from '../source/lines.js';
import type { Client } from './client.js';
import { toTextEdits } from './positions.js';
import { REWRITE, type RewriteKind } from './proving/channel.js';
import { sourceOf, type FileCheck } from './proving/file-check.js';
import type { ProverThread } from './proving/prover-thread.js';

const TITLES: Record<RewriteKind, string> = { fixAll: 'Fixing', outline: 'Writing out the proof' };

/** One edit, from the first line that differs to the last. */
function difference(old: Lines, text: string): Edit {
  const next = new Lines(text);
  const line = (lines: Lines, number: number): string =>
    lines.text.slice(lines.span(number).start, lines.span(number + 1).start);
  const shorter = Math.min(old.count, next.count);
  let [head, tail] = [1, 0];
  while (head < shorter && line(old, head) === line(next, head)) head++;
  while (head + tail < shorter && line(old, old.count - tail) === line(next, next.count - tail)) tail++;
  const end = (lines: Lines): number => (tail > 0 ? lines.span(lines.count - tail + 1).start : lines.text.length);
  const { start } = old.span(head);
  return { span: { start, end: end(old) }, text: text.slice(start, end(next)) };
}

export class Rewriter {
  constructor(
    private readonly client: Client,
    private readonly thread: ProverThread,
  ) {}

  /** Gives nothing if the token is cancelled or the file changes meanwhile. */
  async compute(
    file: FileCheck,
    kind: RewriteKind,
    token: CancellationToken,
    onStage?: (message: string) => void,
  ): Promise<{ edit?: WorkspaceEdit; message?: string }> {
    const { snapshot } = file;
    const source = sourceOf(snapshot, this.client.settings);
    const either = new CancellationTokenSource();
    const watches = [token, file.current.token].map((it) => it.onCancellationRequested(() => either.cancel()));
    const listener = (ticket: number, message: string): void => void (ticket === source.ticket && onStage?.(message));
    this.thread.on('stage', listener);
    try {
      const { text, message } = await this.thread.request(REWRITE, { ...source, kind }, either.token);
      if (either.token.isCancellationRequested) return {};
      if (text === undefined || text === snapshot.text) return { message };
      const edits = toTextEdits(snapshot.lines, [difference(snapshot.lines, text)]);
      return { edit: this.client.workspaceEdit(snapshot, edits), message };
    } catch (error) {
      return either.token.isCancellationRequested ? {} : { message: `The prover failed: ${(error as Error).message}` };
    } finally {
      this.thread.off('stage', listener);
      for (const watch of watches) watch.dispose();
    }
  }

  /** `given` is the client's own progress display, if it has opened one. */
  async apply(
    file: FileCheck,
    kind: RewriteKind,
    token: CancellationToken,
    given?: WorkDoneProgressReporter,
  ): Promise<void> {
    const { connection } = this.client;
    const cancellation = new CancellationTokenSource();
    token.onCancellationRequested(() => cancellation.cancel());
    const own = given ? undefined : await connection.window.createWorkDoneProgress();
    own?.token.onCancellationRequested(() => cancellation.cancel());
    const progress = given ?? own!;
    progress.begin(TITLES[kind], undefined, undefined, true);
    const { edit, message } = await this.compute(file, kind, cancellation.token, (stage) => progress.report(stage));
    progress.done();
    if (edit) await connection.workspace.applyEdit({ label: TITLES[kind], edit });
    if (message) void connection.sendNotification('window/showMessage', { type: MessageType.Info, message });
  }
}
