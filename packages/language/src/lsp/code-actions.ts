import { CodeActionKind, type CancellationToken, type CodeAction, type CodeActionParams } from 'vscode-languageserver';
import type { Code, Finding } from '../source/finding.js';
import type { Span } from '../source/span.js';
import type { Client } from './client.js';
import { toDiagnostic } from './diagnostics.js';
import { toSpan, toTextEdits, touches } from './positions.js';
import { COMMANDS } from './protocol.js';
import type { Outcome } from './proving/channel.js';
import type { FileCheck } from './proving/file-check.js';
import type { Rewriter } from './rewriter.js';
import type { Snapshot } from './snapshot.js';

/** A request that comes right after an edit waits this long for the findings. */
const MOST_WAIT_MS = 2_000;

export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, CodeActionKind.RefactorRewrite];

const MENDED_BY_FIX_ALL: readonly Code[] = ['ghost-race', 'unflushed-write', 'needs-atomic', 'unproved'];

/** No synchronisation mends what fails on SC. */
function mendable({ code, witness }: Finding, { program }: Outcome): boolean {
  return MENDED_BY_FIX_ALL.includes(code) && witness?.model !== 'sc' && program?.target !== 'sc';
}

function quickFixes(client: Client, snapshot: Snapshot, findings: readonly Finding[]): CodeAction[] {
  const actions = new Map<string, CodeAction>();
  for (const finding of findings) {
    const diagnostics = [toDiagnostic(snapshot, finding, client.explanationLink)];
    for (const { title, edits, preferred } of finding.fixes ?? []) {
      const edit = client.workspaceEdit(snapshot, toTextEdits(snapshot.lines, edits));
      // Both ends of a race offer the same fix.
      const key = JSON.stringify([title, edits]);
      if (!actions.has(key))
        actions.set(key, { title, kind: CodeActionKind.QuickFix, diagnostics, isPreferred: preferred, edit });
    }
  }
  return [...actions.values()];
}

/** The cursor counts as on a finding anywhere in its lines. */
function wholeLines({ lines }: Snapshot, { start, end }: Span): Span {
  return { start: lines.span(lines.lineAt(start)).start, end: lines.span(lines.lineAt(end)).end };
}

export async function codeActions(
  { client, rewriter }: { client: Client; rewriter: Rewriter },
  file: FileCheck,
  { range, context: { only } }: CodeActionParams,
  token: CancellationToken,
): Promise<CodeAction[]> {
  const { snapshot } = file;
  const wanted = (kind: string): boolean => !only || only.some((it) => `${kind}.`.startsWith(`${it}.`));
  const actions: CodeAction[] = [];
  // A client that asks for this kind by name, as on saving, is about to apply it, and may not run commands.
  if (only && wanted(CodeActionKind.SourceFixAll)) {
    const { edit } = await rewriter.compute(file, 'fixAll', token);
    if (edit) actions.push({ title: 'Fix all', kind: CodeActionKind.SourceFixAll, edit });
  }
  await file.settled(MOST_WAIT_MS);
  if (file.snapshot !== snapshot) return [];
  const { outcome } = file;
  const span = wholeLines(snapshot, toSpan(snapshot.lines, range));
  const here = outcome.findings.filter((finding) => touches(finding.span, span));
  const infer = snapshot.scan.tokens.find(({ kind }) => kind === 'infer');
  const offer = (title: string, kind: string, command: string): unknown =>
    actions.push({ title, kind, command: { title, command, arguments: [snapshot.uri] } });
  actions.push(...quickFixes(client, snapshot, here));
  if (here.some((it) => mendable(it, outcome))) {
    offer(infer ? 'Add the least synchronisation' : 'Fix all in this file', CodeActionKind.QuickFix, COMMANDS.fixAll);
  }
  if (!only && outcome.findings.some((it) => mendable(it, outcome)))
    offer('Fix all', CodeActionKind.SourceFixAll, COMMANDS.fixAll);
  const hasGap = outcome.findings.some(({ code }) => code === 'unproved' || code === 'undecided');
  if (infer && !hasGap && ['verified', 'failed'].includes(outcome.state) && (only || touches(infer, span))) {
    offer('Write out the inferred proof', CodeActionKind.RefactorRewrite, COMMANDS.outline);
  }
  return actions.filter(({ kind }) => wanted(kind!));
}
