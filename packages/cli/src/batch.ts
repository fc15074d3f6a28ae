import { complain, EXIT } from './exit.js';
import type { Input, Inputs } from './files/inputs.js';
import type { Source } from './files/read.js';
import { Progress } from './text/progress.js';

export interface Work<T> {
  /** May call `onProgress` with the steps of one file. */
  run(input: Input, source: Source, onProgress: (done: number, total: number) => void): Promise<T>;
  /** Called in the order of the inputs, with the progress bar out of the way. */
  emit(result: T, input: Input, source: Source): void;
}

/** Files in hand at once, so that one is parsed while another waits for the solver. */
const AHEAD = 8;

/** Works through files. One that cannot be read is added to the problems, and none stops the rest. */
export async function eachFile<T>({ inputs, problems }: Inputs, work: Work<T>): Promise<void> {
  const progress = new Progress();
  let emitted = 0;
  const start = async (input: Input): Promise<() => void> => {
    const fail = (message: string, code: number) => (): void => {
      problems.push({ path: input.path, message });
      complain(`${input.path}: ${message}`, code);
    };
    const source = input.read();
    if (!('text' in source)) return fail(source.failure, EXIT.usage);
    try {
      const result = await work.run(input, source, (done, total) =>
        inputs.length > 1
          ? progress.show(emitted, inputs.length, inputs[emitted].path)
          : progress.show(done, total, input.path),
      );
      return () => work.emit(result, input, source);
    } catch (error) {
      return fail(`internal error: ${error instanceof Error ? error.message : String(error)}`, EXIT.failed);
    }
  };
  const pending: Promise<() => void>[] = [];
  for (; emitted < inputs.length; emitted++) {
    while (pending.length < AHEAD && emitted + pending.length < inputs.length)
      pending.push(start(inputs[emitted + pending.length]));
    if (inputs.length > 1) progress.show(emitted, inputs.length, inputs[emitted].path);
    const emit = await pending.shift()!;
    progress.clear();
    emit();
  }
}
