export { compile, type CompileOptions } from '../lowering/compile.js';
export type { Solver } from '../solver/solver.js';
export { createSolver } from '../solver/tuned-solver.js';
export { constantsIn } from '../syntax/tokens.js';
export { check } from '../verify/check.js';
export { fixAll, type Fixed } from '../verify/fix-all.js';
export type { CheckOptions, Counts, Report, Status } from '../verify/report.js';
export { emitSmt } from '../verify/emit-smt.js';
export { followUp } from '../verify/follow-up.js';
