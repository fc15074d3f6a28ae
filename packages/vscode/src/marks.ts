// The marks in the gutter, and the values of counterexamples at the ends of lines.
import { GLYPHS, type Mark, type Status } from '@ccm/language/lsp-protocol';
import * as vscode from 'vscode';
import { isCcm, type Connection } from './connection.js';
import { Owner } from './disposables.js';

/** A tick is green only in a verified file. Elsewhere it rests on claims that have failed, and is grey. */
type Icon = Mark | 'provisional';

const ICONS = [...Object.keys(GLYPHS), 'provisional'] as Icon[];

export class Marks extends Owner {
  private readonly gutter: Map<Icon, vscode.TextEditorDecorationType>;
  private readonly values = this.own(
    vscode.window.createTextEditorDecorationType({
      after: {
        margin: '0 0 0 2ch',
        color: new vscode.ThemeColor('ccm.valueForeground'),
        fontStyle: 'italic',
      },
    }),
  );
  private readonly drawn = new WeakMap<vscode.TextEditor, Status | undefined>();

  constructor(
    extension: vscode.Uri,
    private readonly connection: Connection,
  ) {
    super();
    const decoration = (mark: Icon): vscode.TextEditorDecorationType => {
      const gutterIconPath = vscode.Uri.joinPath(extension, `media/gutter/${mark}.svg`);
      return this.own(vscode.window.createTextEditorDecorationType({ gutterIconPath, gutterIconSize: '90%' }));
    };
    this.gutter = new Map(ICONS.map((mark) => [mark, decoration(mark)]));
    this.own(connection.onDidChange(() => this.update(false)));
    this.own(vscode.window.onDidChangeVisibleTextEditors(() => this.update(true)));
    this.own(vscode.workspace.onDidCloseTextDocument(() => this.update(true)));
    this.own(vscode.workspace.onDidChangeConfiguration((it) => it.affectsConfiguration('ccm') && this.update(true)));
  }

  private update(always: boolean): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const status = isCcm(editor.document) ? this.connection.statusOf(editor.document) : undefined;
      if (always || this.drawn.get(editor) !== status) this.draw(editor, status);
      this.drawn.set(editor, status);
    }
  }

  private draw(editor: vscode.TextEditor, status: Status | undefined): void {
    // A line has room for one mark, so the others there yield to a failure.
    const byLine = new Map<number, Mark>();
    for (const { range, mark } of status?.marks ?? []) {
      const other = byLine.get(range.start.line);
      if (!other || other === 'proved' || mark === 'failed') byLine.set(range.start.line, mark);
    }
    const iconOf = (mark: Mark): Icon => (mark === 'proved' && status?.state !== 'verified' ? 'provisional' : mark);
    for (const [icon, decoration] of this.gutter) {
      const lines = [...byLine].filter(([, mark]) => iconOf(mark) === icon);
      editor.setDecorations(
        decoration,
        lines.map(([line]) => new vscode.Range(line, 0, line, 0)),
      );
    }
    const shown = vscode.workspace.getConfiguration('ccm').get('inlineValues') ? (status?.values ?? []) : [];
    const values = shown.map(({ line, text }) => {
      const { end } = editor.document.lineAt(line).range;
      return { range: new vscode.Range(end, end), renderOptions: { after: { contentText: text } } };
    });
    editor.setDecorations(this.values, values);
  }
}
