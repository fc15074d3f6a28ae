// A file stands alone and can name nothing in another, so there is no workspace to index: only what is open.
import { TextDocument } from 'langium';
import { TextDocuments } from 'vscode-languageserver';
import type { Client } from './client.js';
import { FileCheck } from './proving/file-check.js';
import type { ProverThread } from './proving/prover-thread.js';
import { Publisher } from './publisher.js';
import { Snapshot } from './snapshot.js';

export class OpenFiles {
  private readonly files = new Map<string, { check: FileCheck; publisher: Publisher }>();

  constructor(
    private readonly client: Client,
    private readonly thread: ProverThread,
  ) {
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) =>
      this.change(new Snapshot(document.uri, document.version, document.getText())),
    );
    documents.onDidSave(({ document }) => {
      const file = this.get(document.uri);
      if (file?.outcome.state === 'unchecked' || file?.outcome.state === 'cancelled') file.check(file.snapshot, true);
    });
    documents.onDidClose(({ document }) => this.close(document.uri));
    documents.listen(client.connection);
    thread.on('outcome', (ticket, outcome) => this.files.forEach(({ check }) => check.receive(ticket, outcome)));
  }

  get(uri: string): FileCheck | undefined {
    return this.files.get(uri)?.check;
  }

  checkAll(): void {
    for (const { check } of this.files.values()) check.check(check.snapshot, true);
  }

  stopAll(): void {
    for (const { check } of this.files.values()) check.stop();
  }

  private change(snapshot: Snapshot): void {
    const { client, thread } = this;
    const file = this.get(snapshot.uri);
    if (file) return file.check(snapshot, client.settings.checkOn === 'change');
    const publisher = new Publisher(client, snapshot.uri);
    const check = new FileCheck(
      snapshot,
      thread,
      () => client.settings,
      (it) => publisher.update(it),
    );
    this.files.set(snapshot.uri, { check, publisher });
    check.check(snapshot, true);
  }

  private close(uri: string): void {
    const file = this.files.get(uri);
    file?.check.stop();
    file?.publisher.close();
    this.files.delete(uri);
  }
}
