import type { Random } from '../../actors/random.js';
import type { Invocation, StoreEntry } from '../../worlds/vk-rpc/codec/functions.js';

/** One call, and how the bot will treat it. */
export interface Task {
  readonly call: Invocation;
  readonly tl2?: boolean;
  /** Shorter than the call needs. */
  readonly timeoutMs?: number;
  readonly cancelAfterMs?: number;
}

interface TaskInput {
  readonly random: Random;
  readonly size: number;
  /** No other call has it. */
  readonly label: string;
  /** The entry in the last answer that held one. */
  readonly seen: StoreEntry | undefined;
}

/** What a bot asks. */
export interface Behaviour {
  readonly summary: string;
  /** It makes one call at a time, and stops when its key has been quiet for a whole poll. */
  readonly watches?: boolean;
  next(input: TaskInput): Task;
}

const KEYS = ['news', 'weather'];

function echo({ size, label }: TaskInput): Task {
  // A short echo keeps the end of its label, which tells it from the bot's others.
  const text = Buffer.allocUnsafe(size).fill(`${label.slice(-size)} `, 'latin1');
  return { call: { name: 'echo', text } };
}

export const BEHAVIOURS: Readonly<Record<string, Behaviour>> = {
  mixed: {
    summary: 'Echoes, sleeps, sets and gets, with some echoes in TL2',
    next(input) {
      const { random, label } = input;
      const key = random.pick(KEYS);
      return random.pick<Task>([
        echo(input),
        { ...echo(input), tl2: true },
        { call: { name: 'sleep', ms: random.int(20, 600) } },
        { call: { name: 'set', key, value: label } },
        { call: { name: 'get', key } },
      ]);
    },
  },
  echo: { summary: 'Only echoes, of `size` bytes each', next: echo },
  watcher: {
    summary: 'Follows a key with long polls, until it stops changing',
    watches: true,
    next: ({ seen }) => ({ call: { name: 'wait', key: 'news', version: seen?.version ?? 0 } }),
  },
  impatient: {
    summary: 'Cancels its sleeps and long polls, or lets them time out',
    next({ random, label }) {
      const call = random.pick<Invocation>([
        { name: 'sleep', ms: 900 },
        { name: 'wait', key: label, version: 0 },
      ]);
      const patienceMs = random.int(50, 400);
      return random.chance(0.7)
        ? { call, cancelAfterMs: patienceMs }
        : { call, timeoutMs: patienceMs };
    },
  },
};
