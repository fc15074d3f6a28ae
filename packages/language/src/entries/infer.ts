export type { InferredAssertion, InferredOutline } from '../infer/write-out.js';
export type { InferOptions, InferredReport } from '../verify/inferred-proof.js';
export { outline, type Outlined } from '../verify/outline.js';
