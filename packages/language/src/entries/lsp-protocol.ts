export { PICTURE_STYLE } from '../draw/style.js';
export * from '../draw/view.js';
export * from '../lsp/protocol.js';
export { SEVERITY } from '../source/finding.js';
export type { Span } from '../source/span.js';
export type { Witness, WitnessStep } from '../source/witness.js';
export { plural } from '../source/words.js';
