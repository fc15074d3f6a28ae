import {
  CompletionItemKind,
  InsertTextFormat,
  type CompletionItem,
  type MarkupContent,
  type SignatureHelp,
} from 'vscode-languageserver';
import { spanHolding } from '../../syntax/search.js';
import { isWord } from '../../syntax/tokens.js';
import type { Snapshot } from '../snapshot.js';
import { codeOf, docCommentBefore } from './documentation.js';
import { expectationAt, openBrackets } from './expectation.js';
import { KEYWORD_HELP } from './keywords.js';
import { valuesAt, type Name, type NameKind } from './sketch-names.js';
import { phraseIndexAt } from './sketch.js';
import type { Snippet } from './snippets.js';

const KINDS: Record<NameKind, CompletionItemKind> = {
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  definition: CompletionItemKind.Function,
  parameter: CompletionItemKind.Variable,
  index: CompletionItemKind.Constant,
  thread: CompletionItemKind.Module,
  label: CompletionItemKind.Reference,
  conflict: CompletionItemKind.Event,
};

function markdown(value: string | undefined): MarkupContent | undefined {
  return value === undefined ? undefined : { kind: 'markdown', value };
}

function nameItem(snapshot: Snapshot, name: Name, brackets: boolean): CompletionItem {
  const label = name.token.text;
  const item: CompletionItem = {
    label,
    kind: KINDS[name.kind],
    detail: codeOf(snapshot, name.head),
    documentation: markdown(docCommentBefore(snapshot, name.head.start)),
    sortText: `${name.kind === 'thread' ? 1 : 0}${label}`,
  };
  if (!brackets || !name.brackets) return item;
  const [open, close] = name.brackets;
  return { ...item, insertText: `${label}${open}$1${close}`, insertTextFormat: InsertTextFormat.Snippet };
}

function keywordItem({ label, body }: Snippet, snippets: boolean): CompletionItem {
  const item: CompletionItem = {
    label,
    kind: CompletionItemKind.Keyword,
    documentation: markdown(KEYWORD_HELP.get(label.split(' ')[0])),
    sortText: `2${label}`,
  };
  if (!body.includes('$')) return { ...item, insertText: body };
  if (!snippets) return { ...item, insertText: body.slice(0, body.search(/[^a-z ]/)).trimEnd() };
  return { ...item, kind: CompletionItemKind.Snippet, insertText: body, insertTextFormat: InsertTextFormat.Snippet };
}

/** `snippets` says whether the client can fill in placeholders. */
export function completionsAt(snapshot: Snapshot, offset: number, snippets: boolean): CompletionItem[] {
  const comment = spanHolding(snapshot.scan.comments, offset - 1);
  if (comment && (comment.kind === 'SL_COMMENT' || offset < comment.end)) return [];
  const token = spanHolding(snapshot.scan.tokens, offset - 1);
  const word = isWord(token?.text) ? token : undefined;
  if (token && !word && (token.kind === 'INT' || offset < token.end)) return [];
  const expected = expectationAt(snapshot.sketch, word?.start ?? offset);
  const hasBracket = ['(', '['].includes(snapshot.text[word?.end ?? offset]);
  return [
    ...(expected.names ?? []).map((name) => nameItem(snapshot, name, snippets && !hasBracket)),
    ...(expected.snippets ?? []).map((snippet) => keywordItem(snippet, snippets)),
  ];
}

const BUILT_IN = new Map([
  ['wait', 'guard: bool'],
  ['assume', 'condition: bool'],
  ['at', 'label'],
  ['done', 'label'],
  ['seen', 'expression'],
]);

/** The innermost call that the cursor is in. */
export function signatureAt(snapshot: Snapshot, offset: number): SignatureHelp | undefined {
  const { sketch } = snapshot;
  const before = sketch.phrases[phraseIndexAt(sketch, offset)].tokens.filter(({ end }) => end <= offset);
  for (const open of openBrackets(before).reverse()) {
    const callee = before[open].kind === '(' && before[open - 2]?.kind !== 'def' ? before[open - 1] : undefined;
    if (!callee) continue;
    const builtIn = BUILT_IN.get(callee.kind);
    if (builtIn) {
      const documentation = markdown(KEYWORD_HELP.get(callee.kind));
      const signature = { label: `${callee.text}(${builtIn})`, documentation, parameters: [{ label: builtIn }] };
      return { signatures: [signature], activeSignature: 0, activeParameter: 0 };
    }
    const definition = valuesAt(sketch.names, offset).find((it) => it.token.text === callee.text);
    if (definition?.kind !== 'definition') continue;
    const { head, token } = definition;
    const parameters = sketch.names
      .filter((it) => it.kind === 'parameter' && head.start < it.token.start && it.token.end <= head.end)
      .map((it) => ({ label: codeOf(snapshot, it.head) }));
    const label = codeOf(snapshot, { start: token.start, end: head.end }).replace(/ ?=.*/, '');
    const inside = before.slice(open + 1);
    const commas = inside.filter(({ kind }, i) => kind === ',' && openBrackets(inside.slice(0, i)).length === 0);
    const documentation = markdown(docCommentBefore(snapshot, head.start));
    return { signatures: [{ label, parameters, documentation }], activeSignature: 0, activeParameter: commas.length };
  }
  return undefined;
}
