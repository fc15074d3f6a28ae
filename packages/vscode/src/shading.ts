// A theme can give a semantic token only a colour, and no colour suits every theme. So the `ghost` and
// `assertion` tokens also become decorations, which dim or tint whatever the theme has chosen.
import { TOKEN_LEGEND } from '@ccm/language/lsp-protocol';
import * as vscode from 'vscode';
import { Owner } from './disposables.js';

type Modifier = (typeof TOKEN_LEGEND.tokenModifiers)[number];

/** The runs of tokens with a modifier that have only spaces between them. */
function runsOf(document: vscode.TextDocument, { data }: vscode.SemanticTokens, modifier: Modifier): vscode.Range[] {
  const bit = 1 << TOKEN_LEGEND.tokenModifiers.indexOf(modifier);
  const runs: vscode.Range[] = [];
  let [line, character] = [0, 0];
  for (let i = 0; i < data.length; i += 5) {
    [line, character] = [line + data[i], (data[i] === 0 ? character : 0) + data[i + 1]];
    if ((data[i + 4] & bit) === 0) continue;
    const last = runs.at(-1);
    const continues =
      last?.end.line === line && document.lineAt(line).text.slice(last.end.character, character).trim() === '';
    const start = continues ? runs.pop()!.start.character : character;
    runs.push(new vscode.Range(line, start, line, character + data[i + 2]));
  }
  return runs;
}

export class Shading extends Owner {
  private readonly styles = new Map<Modifier, vscode.TextEditorDecorationType>([
    ['ghost', this.style({ opacity: '0.7', fontStyle: 'italic' })],
    [
      'assertion',
      this.style({ backgroundColor: new vscode.ThemeColor('ccm.assertionBackground'), borderRadius: '3px' }),
    ],
  ]);
  private readonly tokens = new WeakMap<vscode.TextDocument, { version: number; tokens: vscode.SemanticTokens }>();

  constructor() {
    super();
    this.own(vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach((it) => this.draw(it))));
  }

  update(document: vscode.TextDocument, tokens: vscode.SemanticTokens): void {
    this.tokens.set(document, { version: document.version, tokens });
    for (const editor of vscode.window.visibleTextEditors) if (editor.document === document) this.draw(editor);
  }

  private style(options: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
    const rangeBehavior = vscode.DecorationRangeBehavior.ClosedClosed;
    return this.own(vscode.window.createTextEditorDecorationType({ ...options, rangeBehavior }));
  }

  private draw(editor: vscode.TextEditor): void {
    const known = this.tokens.get(editor.document);
    if (known?.version !== editor.document.version) return;
    for (const [modifier, style] of this.styles)
      editor.setDecorations(style, runsOf(editor.document, known.tokens, modifier));
  }
}
