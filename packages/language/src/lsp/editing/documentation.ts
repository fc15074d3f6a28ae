import type { Span } from '../../source/span.js';
import { firstEndingAfter } from '../../syntax/search.js';
import { prose } from '../markdown.js';
import type { Snapshot } from '../snapshot.js';

/** A stretch of code on one line, without its comments. */
export function codeOf({ scan: { tokens } }: Snapshot, { start, end }: Span): string {
  const inside = tokens.slice(firstEndingAfter(tokens, start), firstEndingAfter(tokens, end));
  return inside.map((token, i) => (i > 0 && inside[i - 1].end < token.start ? ' ' : '') + token.text).join('');
}

/** The doc comments, in `///` lines or a starred block, that stand right before an offset; as Markdown. */
export function docCommentBefore({ scan: { comments }, text }: Snapshot, offset: number): string | undefined {
  const found: string[] = [];
  for (let i = firstEndingAfter(comments, offset) - 1; i >= 0; offset = comments[i--].start) {
    const comment = comments[i];
    const adjacent = /^[^\S\r\n]*(\r\n?|\n)?[^\S\r\n]*$/.test(text.slice(comment.end, offset));
    if (!adjacent || !/^(\/\/\/|\/\*\*(?!\/))/.test(comment.text)) break;
    const body = comment.kind === 'SL_COMMENT' ? comment.text.slice(3) : comment.text.slice(3, -2);
    found.unshift(...body.split(/\r\n?|\n/).map((line) => line.replace(/^\s*\*(?=\s|$)/, '').trim()));
  }
  return prose(found.join('\n').trim()) || undefined;
}
