export { compile, type CompileOptions } from '../lowering/compile.js';
export type { Solver } from '../solver/solver.js';
export { createSolver } from '../solver/tuned-solver.js';
export { DEFAULT_TIMEOUT } from '../solver/z3-pool.js';
export { check } from '../verify/check.js';
export { fixAll, type Fixed } from '../verify/fix-all.js';
export { NO_OBLIGATIONS, type CheckOptions, type Counts, type Report, type Status } from '../verify/report.js';
export { emitSmt } from '../verify/emit-smt.js';
export { followUp } from '../verify/follow-up.js';
