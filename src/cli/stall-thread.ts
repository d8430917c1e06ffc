// Interrupts a main thread that has stalled, which nothing but the inspector can.

import { Session } from 'node:inspector';
import { parentPort } from 'node:worker_threads';
import { whenStalled, type Heartbeat } from '../lab/run/stall.js';

parentPort?.once('message', (heartbeat: Heartbeat) =>
  whenStalled(heartbeat, () => {
    // One interrupt at a time, since a process cannot exit while inspector sessions keep opening.
    if (Atomics.exchange(heartbeat.interrupted, 0, 1) === 1) return;
    const session = new Session();
    session.connectToMainThread();
    session.post('Runtime.evaluate', { expression: 'process.emit("botworlds:stall")' });
    session.disconnect();
  }),
);
