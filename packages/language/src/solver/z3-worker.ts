// Runs in a worker thread, bundled by itself beside Z3's own files.
import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import type { Value } from '../logic/term.js';
import type { Outcome, Reply, Request } from './z3-protocol.js';

interface Z3 {
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  readonly HEAPU32: Uint32Array;
  ccall(name: string, result: 'string', types: string[], args: number[]): string;
}

/** What a first attempt in the long-lived context may spend. Nearly every obligation needs far less. */
const FIRST_RESOURCES = 200_000;
/** Z3 keeps a little from every query, so the long-lived context is replaced now and then. */
const QUERIES_A_CONTEXT = 5_000;

class Context {
  private readonly pointer: number;
  queries = 0;

  constructor(private readonly z3: Z3) {
    const config = z3._Z3_mk_config();
    this.pointer = z3._Z3_mk_context(config);
    z3._set_noop_error_handler(this.pointer);
    z3._Z3_del_config(config);
  }

  /**
   * The package's own asynchronous `eval_smtlib2_string` corrupts its input and then answers `unsat`, and
   * `ccall` would copy the text to the small wasm stack. So the text goes to the heap and the call is synchronous.
   */
  run(script: string): string {
    const { z3 } = this;
    const text = z3._malloc(script.length + 1) >>> 0;
    if (text === 0) throw new Error('out of memory');
    Buffer.from(z3.HEAPU32.buffer, text, script.length + 1).write(`${script}\0`, 'latin1');
    const reply = z3.ccall('Z3_eval_smtlib2_string', 'string', ['number', 'number'], [this.pointer, text]);
    z3._free(text);
    return reply.trim();
  }

  close(): void {
    this.z3._Z3_del_context(this.pointer);
  }
}

function valuesIn(reply: string, count: number): Value[] | undefined {
  const values = [...reply.matchAll(/\(v\d+\s+(?:(true|false)|(\d+)|\(-\s+(\d+)\))\)/g)].map(
    ([, truth, plus, minus]) => (truth ? truth === 'true' : plus ? BigInt(plus) : -BigInt(minus)),
  );
  return values.length === count ? values : undefined;
}

function gaveUp(reply: string): Outcome {
  if (reply !== 'unknown') return { kind: 'unknown', reason: `Z3 reported an error: ${reply.slice(0, 200)}` };
  return { kind: 'unknown', reason: 'Z3 gave up within its resource limit' };
}

/** A new context has no history, so its model and its verdict at the limit are the same in every run. */
function solveAfresh(z3: Z3, { text, variables, effort, resources }: Request): Outcome {
  const context = new Context(z3);
  try {
    // The core solver alone is the quicker, and the default strategy the stronger on products of variables.
    let reply = context.run(`${text}(set-option :rlimit ${Math.min(FIRST_RESOURCES, resources)})(check-sat-using smt)`);
    if (reply === 'unknown') reply = context.run(`(set-option :rlimit ${resources})(check-sat)`);
    if (reply === 'unsat' || (reply === 'sat' && effort !== 'model')) return { kind: reply };
    if (reply !== 'sat') return gaveUp(reply);
    const model = context.run(`(get-value (${Array.from({ length: variables }, (_, i) => `v${i}`).join(' ')}))`);
    const values = valuesIn(model, variables);
    return values ? { kind: 'sat', values } : gaveUp(model);
  } finally {
    context.close();
  }
}

function serve(z3: Z3, port: NonNullable<typeof parentPort>): void {
  let lasting: Context | undefined;
  const solve = (request: Request): Outcome => {
    lasting ??= new Context(z3);
    const limit = Math.min(FIRST_RESOURCES, request.resources);
    const reply = lasting.run(
      `(push)${request.text}(set-option :rlimit ${limit})(check-sat)(set-option :rlimit 0)(pop)`,
    );
    // After an error or an interrupted search, nothing that the context says can be trusted.
    if ((reply !== 'sat' && reply !== 'unsat') || ++lasting.queries >= QUERIES_A_CONTEXT) {
      lasting.close();
      lasting = undefined;
    }
    if (reply === 'unsat' || (reply === 'sat' && request.effort !== 'model')) return { kind: reply };
    return request.effort === 'glance' ? gaveUp(reply) : solveAfresh(z3, request);
  };
  // WebAssembly is compiled as it is first run, and this runs the common paths before anyone waits for them.
  solve({
    text: '(declare-const v0 Int)(assert (< v0 v0))',
    variables: 1,
    effort: 'glance',
    resources: FIRST_RESOURCES,
  });
  port.on('message', (request: Request) => port.postMessage(solve(request) satisfies Reply));
  port.postMessage('ready' satisfies Reply);
}

const load = createRequire(__filename)('./z3-built.cjs') as (options: object) => Promise<Z3>;
const silence = (): void => {};
void load({ print: silence, printErr: silence }).then((z3) => serve(z3, parentPort!));
