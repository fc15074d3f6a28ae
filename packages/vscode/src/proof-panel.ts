// The extension's side of the Proof panel, which follows the active file. The page itself is in `panel/`.
import {
  DETAIL,
  PICTURE_STYLE,
  PROOF,
  type Detail,
  type FileVersion,
  type ProofView,
  type Span,
  type Status,
} from '@ccm/language/lsp-protocol';
import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import { isCcm, type Connection } from './connection.js';
import { Owner } from './disposables.js';
import type { FromPanel, ToPanel } from './panel/messages.js';

function page(webview: vscode.Webview, extension: vscode.Uri): string {
  const nonce = randomUUID();
  const source = (path: string): vscode.Uri => webview.asWebviewUri(vscode.Uri.joinPath(extension, path));
  const policy = `default-src 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'; base-uri 'none'; form-action 'none'`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>Proof</title>
<style nonce="${nonce}">${PICTURE_STYLE}</style>
<link nonce="${nonce}" rel="stylesheet" href="${source('media/panel.css')}">
</head>
<body><script nonce="${nonce}" src="${source('dist/panel.js')}"></script></body>
</html>`;
}

export class ProofPanel extends Owner {
  private panel?: vscode.WebviewPanel;
  private document?: vscode.TextDocument;
  private column?: vscode.ViewColumn;
  /** The status that the page shows, or is about to; and the version whose subjects and offsets it holds. */
  private asked?: Status;
  private shown?: FileVersion;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly connection: Connection,
  ) {
    super();
    this.own(connection.onDidChange(() => this.update(false)));
    this.own(vscode.window.onDidChangeActiveTextEditor(() => this.follow()));
    this.own(vscode.workspace.onDidOpenTextDocument(() => this.follow()));
    this.own(vscode.workspace.onDidCloseTextDocument((closed) => closed === this.document && this.turnTo(undefined)));
    this.own({ dispose: () => this.panel?.dispose() });
    this.follow();
  }

  show(): void {
    if (this.panel) return this.panel.reveal(undefined, true);
    const roots = ['media', 'dist'].map((folder) => vscode.Uri.joinPath(this.extension, folder));
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel('ccm.proof', 'Proof', place, {
      enableScripts: true,
      localResourceRoots: roots,
    });
    this.panel = panel;
    panel.iconPath = vscode.Uri.joinPath(this.extension, 'media/icon.svg');
    panel.webview.onDidReceiveMessage((message: FromPanel) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.html = page(panel.webview, this.extension);
  }

  private follow(): void {
    const editor = vscode.window.activeTextEditor;
    if (!editor || !isCcm(editor.document)) return;
    this.column = editor.viewColumn;
    if (editor.document !== this.document) this.turnTo(editor.document);
  }

  private turnTo(document: vscode.TextDocument | undefined): void {
    this.document = document;
    void this.update(true);
  }

  private async update(always: boolean): Promise<void> {
    const { document, connection } = this;
    const status = document && connection.statusOf(document);
    if (!this.panel?.visible || (status === this.asked && !always)) return;
    this.asked = status;
    if (!document) return this.post({ kind: 'proof' });
    const file = { uri: connection.uriOf(document), name: document.uri.path.split('/').at(-1)! };
    const version = { uri: file.uri, version: document.version };
    const state = status?.state ?? 'checking';
    if (!this.isShowing(document) || state === 'checking') this.post({ kind: 'proof', file, state });
    if (state === 'checking') return;
    const view = await connection.client.sendRequest<ProofView | null>(PROOF, version).catch(() => null);
    if (status !== this.asked) return;
    this.shown = view ? version : undefined;
    this.post({ kind: 'proof', file, state, view: view ?? undefined });
  }

  private isShowing(document: vscode.TextDocument): boolean {
    return this.shown?.uri === this.connection.uriOf(document) && this.shown.version === document.version;
  }

  private post(message: ToPanel): void {
    void this.panel?.webview.postMessage(message);
  }

  private async receive(message: FromPanel): Promise<void> {
    if (message.kind === 'ready') return this.update(true);
    if (message.kind === 'reveal') return this.select(message.span);
    if (!this.document || !this.isShowing(this.document)) return;
    const detail = await this.connection.client.sendRequest<Detail | null>(DETAIL, {
      ...this.shown,
      subject: message.subject,
    });
    if (!detail) return;
    this.post({ kind: 'detail', detail });
    await this.select(detail.span);
  }

  private async select({ start, end }: Span): Promise<void> {
    const { document } = this;
    if (!document || !this.isShowing(document)) return;
    const selection = new vscode.Range(document.positionAt(start), document.positionAt(end));
    const viewColumn = this.column === this.panel?.viewColumn ? vscode.ViewColumn.Beside : this.column;
    await vscode.window.showTextDocument(document, { viewColumn, selection, preserveFocus: true });
  }
}
