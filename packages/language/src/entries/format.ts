export { applyEdits } from '../source/edits.js';
export { formatEdits, type FormatOptions, type Formatting } from '../syntax/format.js';
