import {
  DocumentHighlightKind,
  LSPErrorCodes,
  ResponseError,
  type DocumentHighlight,
  type Location,
  type Range,
} from 'vscode-languageserver';
import { applyEdits, type Edit } from '../../source/edits.js';
import type { Finding } from '../../source/finding.js';
import { analyse } from '../../syntax/analyse.js';
import { nameSpan } from '../../syntax/nodes.js';
import { isWord, RESERVED } from '../../syntax/tokens.js';
import { toRange } from '../positions.js';
import { Snapshot } from '../snapshot.js';
import { occurrenceAt, type Occurrence } from './occurrences.js';
import { isWritten } from './sketch-uses.js';

function sameNameAs({ occurrences }: Snapshot, offset: number): Occurrence[] {
  const declaration = occurrenceAt(occurrences, offset)?.declaration;
  return occurrences.filter((it) => it.declaration === declaration);
}

export function definitionAt({ occurrences, lines, uri }: Snapshot, offset: number): Location | undefined {
  const found = occurrenceAt(occurrences, offset);
  return found && { uri, range: toRange(lines, nameSpan(found.declaration)) };
}

export function referencesAt(snapshot: Snapshot, offset: number, includeDeclaration: boolean): Location[] {
  return sameNameAs(snapshot, offset)
    .filter(({ use }) => includeDeclaration || use !== 'declaration')
    .map((it) => ({ uri: snapshot.uri, range: toRange(snapshot.lines, it) }));
}

export function highlightsAt(snapshot: Snapshot, offset: number): DocumentHighlight[] {
  const { Text, Read, Write } = DocumentHighlightKind;
  const name = snapshot.nameAt(offset);
  return snapshot.sketch.phrases.flatMap((phrase) =>
    phrase.tokens.flatMap((token, i) => {
      if (token.text !== name?.token.text || snapshot.uses.nameOf(phrase, i) !== name) return [];
      return {
        range: toRange(snapshot.lines, token),
        kind: token === name.token ? Text : isWritten(phrase, i) ? Write : Read,
      };
    }),
  );
}

function refusal(message: string): ResponseError {
  return new ResponseError(LSPErrorCodes.RequestFailed, message);
}

function parses({ parsed }: Snapshot): boolean {
  return !parsed.tooLarge && parsed.lexerErrors.length === 0 && parsed.parserErrors.length === 0;
}

export function renamableAt(snapshot: Snapshot, offset: number): Range | undefined {
  if (!parses(snapshot)) throw refusal('Mend the syntax errors first: they could hide uses of this name.');
  const found = occurrenceAt(snapshot.occurrences, offset);
  return found && toRange(snapshot.lines, found);
}

/** For each name in the text, which one is its declaration. */
function bindings({ occurrences }: Snapshot): string {
  const declared = new Map(occurrences.flatMap((it, i) => (it.use === 'declaration' ? [[it.declaration, i]] : [])));
  return occurrences.map((it) => declared.get(it.declaration)).join();
}

function nameErrors({ text, parsed }: Snapshot): Finding[] {
  return analyse(text, parsed).findings.filter(({ code }) => code === 'name');
}

/** Refuses a name that would change what any name in the file means. */
export function renameAt(snapshot: Snapshot, offset: number, name: string): Edit[] {
  if (!renamableAt(snapshot, offset)) throw refusal('There is no name here to rename.');
  if (RESERVED.has(name)) throw refusal(`'${name}' is a reserved word.`);
  if (!isWord(name)) throw refusal(`'${name}' is not a name: use letters, digits and '_', and no digit first.`);
  const edits = sameNameAs(snapshot, offset).map(({ start, end }) => ({ span: { start, end }, text: name }));
  const renamed = new Snapshot(snapshot.uri, snapshot.version, applyEdits(snapshot.text, edits));
  const same = parses(renamed) && bindings(renamed) === bindings(snapshot);
  if (!same || nameErrors(renamed).length > nameErrors(snapshot).length) {
    throw refusal(`'${name}' already means something else where this name is used.`);
  }
  return edits;
}
