import {
  createLangiumParser,
  type AstNode,
  type LangiumCoreServices,
  type LangiumParser,
  type ParseResult,
} from 'langium';
import type { Finding } from '../source/finding.js';
import { isStackOverflow, LIMITS, tooLarge } from '../source/limits.js';
import { spanAt } from '../source/span.js';
import { scan, spanOf } from './tokens.js';

/** A parse result; if the text was past a limit, that of an empty text, with the reason. */
export type Parsed<T extends AstNode = AstNode> = ParseResult<T> & { readonly tooLarge?: Finding };

const OPERATORS = new Set('* / % + - < <= ≤ > >= ≥ == != ≠ && ∧ || ∨ ==> ⇒ <==> ⇔ ? !'.split(' '));

function pastLimit(text: string): Finding | undefined {
  if (text.length > LIMITS.characters.most) return tooLarge('characters', spanAt(0));
  if (text.length <= LIMITS.nesting.most) return undefined;
  let [nesting, operators] = [0, 0];
  for (const token of scan(text).tokens) {
    const { kind } = token;
    if (kind === '(' || kind === '[' || kind === '{') nesting++;
    if (kind === ')' || kind === ']' || kind === '}') nesting--;
    if (kind === ';' || kind === '{') operators = 0;
    if (OPERATORS.has(kind)) operators++;
    if (nesting > LIMITS.nesting.most) return tooLarge('nesting', spanOf(token));
    if (operators > LIMITS.operators.most) return tooLarge('operators', spanOf(token));
    if (kind === 'INT' && token.text.length > LIMITS.digits.most) return tooLarge('digits', spanOf(token));
  }
  return undefined;
}

/** Langium's parser, made to refuse what would exhaust the stack or take too long. */
export function createBoundedParser(services: LangiumCoreServices): LangiumParser {
  const parser = createLangiumParser(services);
  let parse = parser.parse.bind(parser);
  parser.parse = <T extends AstNode>(text: string): Parsed<T> => {
    let reason = pastLimit(text);
    try {
      if (!reason) return parse<T>(text);
    } catch (error) {
      // Chains such as `else if` nest without brackets. An overflow leaves the parser unusable.
      if (!isStackOverflow(error)) throw error;
      const fresh = createLangiumParser(services);
      parse = fresh.parse.bind(fresh);
      reason = tooLarge('nesting', spanAt(0));
    }
    return { ...parse<T>(''), tooLarge: reason };
  };
  return parser;
}

/** A parser error carries only the token that was expected, if it was one; `syntax-errors.ts` finds the words. */
export const expectedTokenOnly: LangiumCoreServices['parser']['ParserErrorMessageProvider'] = {
  buildMismatchTokenMessage: ({ expected }) => expected.name,
  buildNotAllInputParsedMessage: () => 'EOF',
  buildNoViableAltMessage: () => '',
  buildEarlyExitMessage: () => '',
};
