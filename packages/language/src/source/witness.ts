import type { Span } from './span.js';

/** One step of an execution, in words. */
export interface WitnessStep {
  readonly thread: string;
  readonly text: string;
  readonly span?: Span;
}

/** An execution that shows a finding to be real, as plain data. */
export interface Witness {
  readonly model: 'sc' | 'tso' | 'ccm';
  readonly threads: readonly string[];
  readonly steps: readonly WitnessStep[];
}
