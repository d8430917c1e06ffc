import { closeSync, writeSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { printable } from '../actors/printable.js';
import { importWorld } from '../lab/modules/world.js';
import { packagePath } from '../lab/package.js';
import { locationOf } from '../lab/programs/location.js';
import { beat, newHeartbeat, STALL_MS } from '../lab/run/stall.js';

/** During a run, `process.exit` is refused. */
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

/** It is called on top of whatever the thread is doing, and lets the lab's own long work go on. */
function endLoop(): void {
  Error.stackTraceLimit = 50;
  const location = locationOf(new Error());
  if (!location) return;
  const text = `${location} ran for ${STALL_MS / 1000} s without returning; virtual time stands still while a program runs`;
  // After the listeners that give the terminal back.
  process.on('exit', () => {
    writeSync(2, `botworlds: ${printable(text)}\n`);
    // Node would add that it waits for the debugger.
    closeSync(2);
  });
  exit(2);
}
