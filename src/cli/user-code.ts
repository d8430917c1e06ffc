import { closeSync, writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { printable } from '../actors/printable.js';
import { importWorld } from '../lab/modules/world.js';
import { packagePath } from '../lab/package.js';
import { locationOf } from '../lab/programs/location.js';
import { beat, newHeartbeat, STALL_MS } from '../lab/run/stall.js';

/** The real `process.exit`, which is replaced during a run so that a user's code cannot call it. */
const exit = process.exit.bind(process);

/** Readies the process to run a user's code, and loads their world if they named one. */
export async function admitUserCode(world: string | undefined): Promise<void> {
  const heartbeat = newHeartbeat();
  const thread = new Worker(packagePath('dist', 'command', 'stall-thread.js'));
  thread.postMessage(heartbeat);
  thread.unref();
  beat(heartbeat);
  process.on('botworlds:stall', () => {
    endLoop();
    Atomics.store(heartbeat.interrupted, 0, 0);
  });
  if (world !== undefined) await importWorld(world);
}

/** Interrupts a stalled thread. It exits if a user's code is on the stack, and lets the lab's own long work go on. */
function endLoop(): void {
  Error.stackTraceLimit = 50;
  const location = locationOf(new Error());
  if (!location) return;
  const text = `${location} ran for ${STALL_MS / 1000} s without returning; virtual time stands still while a program runs`;
  // This listener runs after those that restore the terminal, so the message stays on the screen.
  process.on('exit', () => {
    writeSync(2, `botworlds: ${printable(text)}\n`);
    // Otherwise Node would print that it is waiting for the debugger to disconnect.
    closeSync(2);
  });
  exit(2);
}
