// A test up to its code: the first line, whatever is said about the test, and the initial state.
import { refuse } from '../source/finding.js';
import { enforce } from '../source/limits.js';
import { spanAt } from '../source/span.js';
import type { Location, Locations, Type } from './locations.js';
import type { Architecture } from './registers.js';
import { endOfComment, type Tokens } from './tokens.js';

export interface Header {
  readonly architecture: Architecture;
  readonly name: string;
  /** The offset of the `{` that opens the initial state. */
  readonly end: number;
}

export function readHeader(text: string): Header {
  let start = text.search(/\S|$/);
  while (text.startsWith('(*', start)) {
    start = endOfComment(text, start);
    start += text.slice(start).search(/\S|$/);
  }
  const [line, word, name] = /^(\w*)[^\S\r\n]*([^\s{"]*)/.exec(text.slice(start))!;
  const architecture = word.toUpperCase();
  if (architecture !== 'X86' && architecture !== 'X86_64') {
    const problem = word ? `the architecture \`${word.slice(0, 40)}\` is not supported` : 'this is no litmus test';
    refuse(
      'syntax',
      { start, end: start + word.length },
      `${problem}: the first line must start with \`X86\` or \`X86_64\``,
    );
  }
  // A comment, a quoted text or a line `Key=value` may hold a brace.
  const landmarks = /\(\*|"[^"]*"|^[ \t]*[A-Za-z][\w/.-]*[ \t]*=.*|\{/gm;
  landmarks.lastIndex = start + line.length;
  for (let match; (match = landmarks.exec(text));) {
    if (match[0] === '{') return { architecture, name, end: match.index };
    if (match[0] === '(*') landmarks.lastIndex = endOfComment(text, match.index);
  }
  return refuse('syntax', spanAt(start + line.length), 'expected the initial state, in `{` and `}`, after the header');
}

const C_TYPES = new Map([
  ['char', 8],
  ['short', 16],
  ['int', 32],
  ['atomic_t', 32],
  ['long', 64],
  ['intptr_t', 64],
]);

function startsLocation(tokens: Tokens, ahead: number): boolean {
  const { kind, text } = tokens.peek(ahead);
  return text === '[' ? tokens.peek(ahead + 1).kind === 'name' : kind === 'name' || kind === 'number' || text === '*';
}

function readType(tokens: Tokens): Type | undefined {
  let type: Type | undefined;
  while (tokens.peek().kind === 'name' && startsLocation(tokens, 1)) {
    const token = tokens.take();
    if (token.text === '_Atomic' || token.text === 'volatile') continue;
    const sized = /^u?int(8|16|32|64)_t$/.exec(token.text);
    const bits = sized ? Number(sized[1]) : token.text === 'unsigned' ? 32 : C_TYPES.get(token.text.replace(/^u/, ''));
    if (!bits) refuse('type', tokens.since(token), `the type \`${token.text}\` is not supported`);
    type = { bits, signed: !token.text.startsWith('u') && type?.signed !== false };
  }
  return tokens.accept('*') ? undefined : type;
}

function readArray(tokens: Tokens, locations: Locations, type: Type | undefined): void {
  const name = tokens.take();
  tokens.expect('[');
  const size = tokens.number();
  tokens.expect(']');
  const span = tokens.since(name);
  enforce('arraySize', size, span);
  if (!type || size < 1n) refuse('type', span, `declare an array with a type and a size: \`int ${name.text}[2]\``);
  const cells = Array.from({ length: Number(size) }, (_, i) => locations.get(undefined, `${name.text}[${i}]`, span));
  for (const cell of cells) cell.type = type;
  locations.arrays.set(name.text, cells);
  if (!tokens.accept('=')) return;
  for (const cell of cells) {
    tokens.expect(cell === cells[0] ? '{' : ',');
    cell.initial = tokens.number();
  }
  tokens.expect('}');
}

function readValue(tokens: Tokens, location: Location): void {
  tokens.accept('&');
  if (tokens.peek().kind !== 'name') {
    location.initial = tokens.number();
    return;
  }
  const name = tokens.take();
  if (location.thread === undefined && !location.word.startsWith('%')) {
    refuse(
      'type',
      tokens.since(name),
      `an address in memory is not supported: \`${location.name}\` holds that of \`${name.text}\``,
    );
  }
  location.address = name.text;
}

export function readInitialState(tokens: Tokens, locations: Locations): void {
  tokens.expect('{');
  while (!tokens.accept('}')) {
    if (tokens.accept(';')) continue;
    const type = readType(tokens);
    if (tokens.peek().kind === 'name' && tokens.peek(1).text === '[') {
      readArray(tokens, locations, type);
    } else {
      const location = locations.read(tokens);
      location.type = type ?? location.type;
      if (tokens.accept('=')) readValue(tokens, location);
    }
    if (!tokens.is('}') && !tokens.accept(',')) tokens.expect(';');
  }
  tokens.accept(';');
}
