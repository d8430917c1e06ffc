import type { EventEmitter } from 'node:events';
import { isCallback } from '../programs/node/arguments.js';

export type Origin = 'uncaughtException' | 'unhandledRejection';

type Listener = (error: unknown, origin: Origin) => void;

const EXIT: unknown = Reflect.get(process, 'exit');
const listeners: Listener[] = [];
let restores: (() => void)[] = [];

/**
 * Takes all that is thrown or rejected with nobody to catch it, until the result is called. The
 * process's own listeners, such as a test runner's, hear nothing meanwhile.
 */
export function trapUncaught(listener: Listener): () => void {
  if (listeners.push(listener) === 1) {
    restores = [
      replace('uncaughtException', (error) => listeners.at(-1)?.(error, 'uncaughtException')),
      replace('unhandledRejection', (error) => listeners.at(-1)?.(error, 'unhandledRejection')),
      replace('rejectionHandled', () => undefined),
    ];
  }
  return () => {
    listeners.splice(listeners.indexOf(listener), 1);
    if (listeners.length === 0) for (const restore of restores) restore();
  };
}

function replace(event: string, listener: (error: unknown) => void): () => void {
  const emitter: EventEmitter = process;
  const others = emitter.rawListeners(event).filter(isCallback);
  emitter.removeAllListeners(event).on(event, listener);
  return () => {
    emitter.off(event, listener);
    for (const other of others) emitter.on(event, other);
  };
}

/**
 * Makes `process.exit` throw, since a world or an entrant shares its process with the lab. Calling
 * the result undoes that.
 */
export function refuseExit(): () => void {
  process.exit = () => {
    throw new Error('it called process.exit, which would end the whole lab');
  };
  return () => Reflect.set(process, 'exit', EXIT);
}
