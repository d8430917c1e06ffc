import { Script, createContext } from 'node:vm';

export class TimeUp extends Error {}

const call = new Script('work()');
const context: { work?: () => void } = createContext({});

/** Runs synchronous code, and breaks even an endless loop off with a TimeUp. */
export function within(timeoutMs: number, work: () => void): void {
  context.work = work;
  try {
    call.runInContext(context, { timeout: timeoutMs });
  } catch (error) {
    const code = typeof error === 'object' && error && 'code' in error ? error.code : undefined;
    throw code === 'ERR_SCRIPT_EXECUTION_TIMEOUT' ? new TimeUp() : error;
  } finally {
    context.work = undefined;
  }
}

/** Fails if `work` has not settled in time. It also keeps Node from exiting over a promise that never does. */
export function withDeadline<T>(work: Promise<T>, timeoutMs: number): Promise<T> {
  return new Promise((resolve, reject) => {
    const late = new TimeUp(`it was still waiting after ${timeoutMs / 1000} s`);
    const timer = setTimeout(reject, timeoutMs, late);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
