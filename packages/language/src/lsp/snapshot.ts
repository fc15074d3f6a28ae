import { LIMITS } from '../source/limits.js';
import { Lines } from '../source/lines.js';
import { parse } from '../syntax/analyse.js';
import type * as ast from '../syntax/generated/ast.js';
import type { Parsed } from '../syntax/parser.js';
import { scan, type Scan } from '../syntax/tokens.js';
import { occurrencesIn, type Occurrence } from './editing/occurrences.js';
import type { Name } from './editing/sketch-names.js';
import { Uses } from './editing/sketch-uses.js';
import { phraseIndexAt, sketchOf, type Sketch } from './editing/sketch.js';

/** One version of an open file. Each view of it is computed when a request first needs it, so typing costs nothing. */
export class Snapshot {
  private readonly known: {
    lines?: Lines;
    scan?: Scan;
    sketch?: Sketch;
    uses?: Uses;
    parsed?: Parsed<ast.Model>;
    names?: Occurrence[];
  } = {};

  constructor(
    readonly uri: string,
    readonly version: number,
    readonly text: string,
  ) {}

  get lines(): Lines {
    return (this.known.lines ??= new Lines(this.text));
  }

  /** A text past the size limit has no tokens. */
  get scan(): Scan {
    return (this.known.scan ??= scan(this.text.length > LIMITS.characters.most ? '' : this.text));
  }

  get sketch(): Sketch {
    return (this.known.sketch ??= sketchOf(this.scan.tokens, this.text.length));
  }

  get uses(): Uses {
    return (this.known.uses ??= new Uses(this.sketch));
  }

  /** What the name that a cursor is in or just after means, without parsing. */
  nameAt(offset: number): Name | undefined {
    const phrase = this.sketch.phrases[phraseIndexAt(this.sketch, offset)];
    return this.uses.nameOf(
      phrase,
      phrase.tokens.findIndex(({ kind, start, end }) => kind === 'ID' && start <= offset && offset <= end),
    );
  }

  get parsed(): Parsed<ast.Model> {
    return (this.known.parsed ??= parse(this.text));
  }

  get occurrences(): readonly Occurrence[] {
    return (this.known.names ??= occurrencesIn(this.parsed.value));
  }
}
