import { COMMANDS } from '@ccm/language/lsp-protocol';
import * as vscode from 'vscode';
import { isCcm, type Connection } from './connection.js';

/** `ccm.verify` and the like run the server's command of that name on the active file. */
export function registerFileCommands(connection: Connection): vscode.Disposable[] {
  return Object.entries(COMMANDS).map(([name, command]) =>
    vscode.commands.registerCommand(`ccm.${name}`, async () => {
      // No text editor is active while the Proof panel has the focus.
      const { activeTextEditor, visibleTextEditors } = vscode.window;
      const document = (activeTextEditor ?? visibleTextEditors.find((it) => isCcm(it.document)))?.document;
      if (!isCcm(document)) return void vscode.window.showInformationMessage('Open a CCM file first.');
      await connection.start();
      await vscode.commands.executeCommand(command, connection.uriOf(document));
    }),
  );
}
