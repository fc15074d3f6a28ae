import { FoldingRangeKind, SymbolKind, type DocumentSymbol, type FoldingRange } from 'vscode-languageserver';
import { LIMITS } from '../../source/limits.js';
import type { Span } from '../../source/span.js';
import { toRange } from '../positions.js';
import type { Snapshot } from '../snapshot.js';
import { codeOf } from './documentation.js';
import type { Name, NameKind } from './sketch-names.js';

const KINDS: Partial<Record<NameKind, SymbolKind>> = {
  variable: SymbolKind.Variable,
  constant: SymbolKind.Constant,
  definition: SymbolKind.Function,
  thread: SymbolKind.Module,
  label: SymbolKind.Key,
  conflict: SymbolKind.Event,
};

function detailOf(snapshot: Snapshot, { kind, token, head, ghost }: Name): string {
  if (kind === 'conflict') return 'conflict variable';
  const rest = codeOf(snapshot, { start: token.end, end: head.end }).replace(/^: ?/, '');
  if (kind === 'thread') return `thread ${rest}`.trim();
  return kind === 'variable' || kind === 'definition' ? (ghost ? 'ghost ' : '') + rest.replace(/ ?=.*/, '') : rest;
}

export function symbolsOf(snapshot: Snapshot): DocumentSymbol[] {
  const top: DocumentSymbol[] = [];
  const open: { end: number; children: DocumentSymbol[] }[] = [];
  for (const name of snapshot.sketch.names) {
    const kind = KINDS[name.kind];
    if (!kind) continue;
    while (open.length > 0 && open.at(-1)!.end <= name.token.start) open.pop();
    const end = name.body?.end ?? name.head.end;
    const children: DocumentSymbol[] = [];
    (open.at(-1)?.children ?? top).push({
      name: name.token.text,
      kind,
      detail: detailOf(snapshot, name),
      range: toRange(snapshot.lines, { start: name.head.start, end }),
      selectionRange: toRange(snapshot.lines, name.token),
      children,
    });
    if (name.body && open.length < LIMITS.nesting.most) open.push({ end, children });
  }
  return top;
}

/** A block keeps its last line in view, since `else` may stand there. */
export function foldsOf({ sketch, scan, lines, text }: Snapshot): FoldingRange[] {
  const comments: Span[] = [];
  for (const { start, end } of scan.comments) {
    if (text.slice(lines.span(lines.lineAt(start)).start, start).trim() !== '') continue;
    const last = comments.at(-1);
    const continues = last && lines.lineAt(last.end) + 1 === lines.lineAt(start) && !text.slice(last.end, start).trim();
    comments.push({ start: continues ? comments.pop()!.start : start, end });
  }
  const fold = ({ start, end }: Span, kept: number): FoldingRange => ({
    startLine: lines.lineAt(start) - 1,
    endLine: lines.lineAt(end) - 1 - kept,
  });
  return [
    ...sketch.frames.slice(1).map((frame) => fold(frame, 1)),
    ...comments.map((comment) => ({ ...fold(comment, 0), kind: FoldingRangeKind.Comment })),
  ].filter(({ startLine, endLine }) => startLine < endLine);
}
