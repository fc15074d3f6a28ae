import { SemanticTokensBuilder, type SemanticTokens } from 'vscode-languageserver';
import type { Span } from '../../source/span.js';
import { spanHolding } from '../../syntax/search.js';
import { isWord, type Token } from '../../syntax/tokens.js';
import { toPosition } from '../positions.js';
import { TOKEN_LEGEND } from '../protocol.js';
import type { Snapshot } from '../snapshot.js';
import type { Name, NameKind } from './sketch-names.js';
import type { Phrase, Sketch } from './sketch.js';

type TokenType = (typeof TOKEN_LEGEND.tokenTypes)[number];
type Modifier = (typeof TOKEN_LEGEND.tokenModifiers)[number];

const TYPES: Record<NameKind, TokenType> = {
  variable: 'variable',
  constant: 'variable',
  index: 'parameter',
  parameter: 'parameter',
  definition: 'function',
  thread: 'namespace',
  label: 'label',
  conflict: 'event',
};

/** A ghost declaration, or a run of ghost clauses; with the semicolon if that is all there is. */
function ghostCode({ tokens, end }: Phrase): Span[] {
  const spans: Span[] = [];
  let start: number | undefined;
  for (const token of tokens) {
    if (token.kind === 'ghost') start ??= token.start;
    if (token.kind !== 'conflict' || start === undefined) continue;
    spans.push({ start, end: token.start });
    start = undefined;
  }
  return start === undefined ? spans : [...spans, { start, end: start === tokens[0].start ? end + 1 : end }];
}

function assertions({ phrases }: Sketch): Span[] {
  return phrases.flatMap(({ frame, tokens, end, closes }) => {
    if (frame.kind === 'assertion') return closes === frame ? frame : [];
    return ['invariant', 'requires'].includes(tokens[0]?.kind) ? { start: tokens[0].start, end } : [];
  });
}

function typeOf(token: Token, name: Name | undefined): TokenType {
  if (name) return TYPES[name.kind];
  if (token.kind === 'ID') return 'variable';
  if (token.kind === 'bool' || token.kind === 'int') return 'type';
  if (token.kind === 'INT') return 'number';
  return isWord(token.kind) ? 'keyword' : 'operator';
}

/** Every name, and every token of ghost code and of assertions. The TextMate grammar colours the rest. */
export function semanticTokensOf({ scan, sketch, uses, lines }: Snapshot): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  const [ghosts, claims] = [sketch.phrases.flatMap(ghostCode), assertions(sketch)];
  const names = new Map<Token, Name | undefined>();
  for (const phrase of sketch.phrases)
    phrase.tokens.forEach((token, i) => token.kind === 'ID' && names.set(token, uses.nameOf(phrase, i)));
  for (const token of scan.tokens) {
    const name = names.get(token);
    const modifiers: Record<Modifier, unknown> = {
      declaration: name?.token === token,
      readonly: name?.kind === 'constant',
      ghost: spanHolding(ghosts, token.start) ?? name?.ghost,
      assertion: spanHolding(claims, token.start),
    };
    if (!name && !modifiers.ghost && !modifiers.assertion) continue;
    const bits = TOKEN_LEGEND.tokenModifiers.reduce((all, key, i) => all | (modifiers[key] ? 1 << i : 0), 0);
    const { line, character } = toPosition(lines, token.start);
    builder.push(line, character, token.end - token.start, TOKEN_LEGEND.tokenTypes.indexOf(typeOf(token, name)), bits);
  }
  return builder.build();
}
