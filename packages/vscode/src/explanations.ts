// A diagnostic's code links to `ccm.explain`, which previews a page that the server writes. No network is needed.
import { EXPLAIN, SEVERITY } from '@ccm/language/lsp-protocol';
import * as vscode from 'vscode';
import type { Connection } from './connection.js';

const SCHEME = 'ccm-explanation';

async function explain(given: unknown): Promise<void> {
  const items = Object.entries(SEVERITY).map(([label, description]) => ({ label, description }));
  const code =
    items.find(({ label }) => label === given) ??
    (await vscode.window.showQuickPick(items, { placeHolder: 'Explain which code?' }));
  if (!code) return;
  await vscode.commands.executeCommand(
    'markdown.showPreviewToSide',
    vscode.Uri.from({ scheme: SCHEME, path: `/${code.label}.md` }),
  );
}

export function registerExplanations({ client }: Connection): vscode.Disposable[] {
  return [
    vscode.commands.registerCommand('ccm.explain', explain),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ path }) =>
        client.sendRequest<string>(EXPLAIN, { code: path.slice(1, -'.md'.length) }),
    }),
  ];
}
