// A diagnostic's code links to a page that the server writes, so no network is needed. The manifest opens it as a preview.
import { EXPLAIN, EXPLANATION_SCHEME, SEVERITY } from '@ccm/language/lsp-protocol';
import * as vscode from 'vscode';
import type { Connection } from './connection.js';

async function explain(given: unknown): Promise<void> {
  const items = Object.entries(SEVERITY).map(([label, description]) => ({ label, description }));
  const code =
    items.find(({ label }) => label === given) ??
    (await vscode.window.showQuickPick(items, { placeHolder: 'Explain which code?' }));
  if (!code) return;
  await vscode.commands.executeCommand(
    'markdown.showPreviewToSide',
    vscode.Uri.from({ scheme: EXPLANATION_SCHEME, path: `/${code.label}.md` }),
  );
}

export function registerExplanations({ client }: Connection): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand('ccm.explain', explain),
    vscode.workspace.registerTextDocumentContentProvider(EXPLANATION_SCHEME, {
      provideTextDocumentContent: ({ path }) =>
        client.sendRequest<string>(EXPLAIN, { code: path.slice(1, -'.md'.length) }),
    }),
  ];
}
