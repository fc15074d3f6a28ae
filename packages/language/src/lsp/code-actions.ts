import { CodeActionKind, type CancellationToken, type CodeAction, type CodeActionParams } from 'vscode-languageserver';
import { isError, type Code, type Finding } from '../source/finding.js';
import type { Span } from '../source/span.js';
import type { Client } from './client.js';
import { toDiagnostic } from './diagnostics.js';
import { toSpan, toTextEdits, touches } from './positions.js';
import { COMMANDS } from './protocol.js';
import type { FileCheck } from './proving/file-check.js';
import type { Rewriter } from './rewriter.js';
import type { Snapshot } from './snapshot.js';

/** A request that comes right after an edit waits this long for the findings. */
const MOST_WAIT_MS = 2_000;

export const ACTION_KINDS = [CodeActionKind.QuickFix, CodeActionKind.SourceFixAll, CodeActionKind.RefactorRewrite];

const MENDED_BY_FIX_ALL: readonly Code[] = ['ghost-race', 'unflushed-write', 'needs-atomic', 'unproved'];

function commandAction(title: string, kind: string, command: string, { uri }: Snapshot): CodeAction {
  return { title, kind, command: { title, command, arguments: [uri] } };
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
    if (finding.code === 'unproved') {
      const title = 'Search for the least synchronisation that proves this';
      actions.set(title, { ...commandAction(title, CodeActionKind.QuickFix, COMMANDS.fixAll, snapshot), diagnostics });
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
  const { findings, state } = file.outcome;
  const span = wholeLines(snapshot, toSpan(snapshot.lines, range));
  const here = findings.filter((finding) => touches(finding.span, span));
  const mendable = (finding: Finding): boolean => isError(finding) && MENDED_BY_FIX_ALL.includes(finding.code);
  actions.push(...quickFixes(client, snapshot, here));
  if (here.some((finding) => mendable(finding) && finding.code !== 'unproved')) {
    actions.push(commandAction('Fix all in this file', CodeActionKind.QuickFix, COMMANDS.fixAll, snapshot));
  }
  if (!only && findings.some(mendable))
    actions.push(commandAction('Fix all', CodeActionKind.SourceFixAll, COMMANDS.fixAll, snapshot));
  const infer = state === 'verified' ? snapshot.scan.tokens.find(({ kind }) => kind === 'infer') : undefined;
  if (infer && (only || touches(infer, span))) {
    actions.push(
      commandAction('Write out the inferred proof', CodeActionKind.RefactorRewrite, COMMANDS.outline, snapshot),
    );
  }
  return actions.filter(({ kind }) => wanted(kind!));
}
