// The one way by which diagnostics and status reach the client.
import type { WorkDoneProgressServerReporter } from 'vscode-languageserver';
import { isError, type Finding } from '../source/finding.js';
import type { Client } from './client.js';
import { inlineValues, toDiagnostic } from './diagnostics.js';
import { toRange } from './positions.js';
import { STATUS, type Status } from './protocol.js';
import type { FileCheck } from './proving/file-check.js';

/** After an edit, the old diagnostics stay this long, so that a quick check replaces them without a flicker. */
const GRACE_MS = 300;
/** A check that takes longer shows its progress. */
const SLOW_MS = 700;

export class Publisher {
  private shown: readonly Finding[] = [];
  private grace?: NodeJS.Timeout;
  private slow?: NodeJS.Timeout;
  private reporter?: Promise<WorkDoneProgressServerReporter | undefined>;

  constructor(
    private readonly client: Client,
    private readonly uri: string,
  ) {}

  update(file: FileCheck): void {
    const { state, findings, hints } = file.outcome;
    const running = state === 'checking' || !file.heard;
    // While a check runs, an empty list would look like success, so it is sent only to remove what is out of date.
    if (!running || (findings.length > 0 && findings !== this.shown)) this.publish(file);
    else if (this.shown.length > 0 && findings !== this.shown)
      this.grace ??= setTimeout(() => this.publish(file), GRACE_MS);
    if (this.client.showsStatus) this.sendStatus(file);
    else this.showProgress(file);
    if (hints.length > 0 && this.client.capabilities.workspace?.inlayHint?.refreshSupport) {
      this.client.connection.languages.inlayHint.refresh().catch(() => undefined);
    }
  }

  close(): void {
    clearTimeout(this.grace);
    this.endProgress();
    void this.client.connection.sendDiagnostics({ uri: this.uri, diagnostics: [] });
  }

  private publish({ snapshot, outcome }: FileCheck): void {
    this.grace = void clearTimeout(this.grace);
    this.shown = outcome.findings;
    const diagnostics = outcome.findings.map((finding) => toDiagnostic(snapshot, finding, this.client.explanationLink));
    void this.client.connection.sendDiagnostics({ uri: this.uri, version: snapshot.version, diagnostics });
  }

  private sendStatus({ snapshot, outcome }: FileCheck): void {
    const { state, findings, marks, program, progress } = outcome;
    const status: Status = {
      uri: this.uri,
      version: snapshot.version,
      state,
      errors: findings.filter(isError).length,
      program,
      progress,
      marks: marks.map(({ span, mark }) => ({ range: toRange(snapshot.lines, span), mark })),
      values: findings.length > 0 ? inlineValues(snapshot.lines, findings) : [],
    };
    void this.client.connection.sendNotification(STATUS, status);
  }

  private showProgress(file: FileCheck): void {
    const { state, progress } = file.outcome;
    if (state !== 'checking') return this.endProgress();
    if (progress !== undefined) void this.reporter?.then((reporter) => reporter?.report(Math.floor(100 * progress)));
    this.slow ??= setTimeout(() => (this.reporter = this.beginProgress(file).catch(() => undefined)), SLOW_MS);
  }

  private async beginProgress(file: FileCheck): Promise<WorkDoneProgressServerReporter> {
    const reporter = await this.client.connection.window.createWorkDoneProgress();
    reporter.token.onCancellationRequested(() => file.cancel());
    reporter.begin('Proving', 0, this.uri.slice(this.uri.lastIndexOf('/') + 1), true);
    return reporter;
  }

  private endProgress(): void {
    void this.reporter?.then((reporter) => reporter?.done());
    [this.slow, this.reporter] = [void clearTimeout(this.slow), undefined];
  }
}
