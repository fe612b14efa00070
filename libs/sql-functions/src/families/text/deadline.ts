import { createContext, Script } from 'node:vm';

const MILLISECONDS = 1000;

let runner: { script: Script; context: { work?: () => unknown } } | undefined;

/** Stops a callback whose cost the user's expression decides, as it holds the thread that serves every client. */
export function withinDeadline<Result>(what: string, work: () => Result): Result {
  const { script, context } = (runner ??= { script: new Script('work()'), context: createContext({}) });
  context.work = work;
  try {
    return script.runInContext(context, { timeout: MILLISECONDS }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new Error(`${what} took more than ${MILLISECONDS} ms for one value`, { cause: error });
  } finally {
    delete context.work;
  }
}
