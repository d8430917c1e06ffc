// A user's code may loop for ever in a promise or a tick, where only another thread can notice.

/** How long a thread may go without returning to its event loop. */
export const STALL_MS = 10_000;
const BEAT_MS = 500;

/** Memory that two threads share. */
export interface Heartbeat {
  readonly beats: Int32Array;
  /** 1 while an interrupt of the stalled thread is under way. */
  readonly interrupted: Int32Array;
  /** The seed that is being run, or -1. */
  readonly seed: Float64Array;
}

export function newHeartbeat(): Heartbeat {
  const buffer = new SharedArrayBuffer(16);
  return {
    beats: new Int32Array(buffer, 0, 1),
    interrupted: new Int32Array(buffer, 4, 1),
    seed: new Float64Array(buffer, 8, 1).fill(-1),
  };
}

/** Beats for as long as this thread's event loop turns, until the result is called. */
export function beat({ beats }: Heartbeat): () => void {
  Atomics.add(beats, 0, 1);
  const interval = setInterval(() => Atomics.add(beats, 0, 1), BEAT_MS).unref();
  return () => clearInterval(interval);
}

/** Calls `onStall` while a heartbeat that has begun stands still. A suspended process is no stall. */
export function whenStalled({ beats }: Heartbeat, onStall: () => void): NodeJS.Timeout {
  let [last, stillMs] = [0, 0];
  return setInterval(() => {
    const count = Atomics.load(beats, 0);
    stillMs = count === last && count > 0 ? stillMs + BEAT_MS : 0;
    last = count;
    if (stillMs >= STALL_MS) onStall();
  }, BEAT_MS);
}
