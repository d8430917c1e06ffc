import { Mismatch, until, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import type { TestConnection } from '../../checking/sockets.js';
import type { Settings } from '../settings.js';

/** How long a server is given to notice that a player has gone. */
const FAREWELL_MS = 500;

/** A check's time on the server. */
export type Visit = Pick<CheckContext<Settings>, 'settings' | 'random' | 'host' | 'connect'>;

export function insist(holds: boolean, expected: string, got: string): asserts holds {
  if (!holds) throw new Mismatch(expected, got);
}

/** Hangs up, and waits for the server to do the same. */
export function* leave(talk: TestConnection): Script {
  if (!talk.isOpen) return;
  talk.socket.end();
  yield* until(() => !talk.isOpen, FAREWELL_MS);
  talk.socket.close();
}

/** All checks share the server's one game, so they run one at a time, and each leaves it empty. */
export function check(
  id: string,
  rule: string,
  run: (visit: Visit) => Script<unknown>,
): Check<Settings> {
  return {
    id,
    rule,
    alone: true,
    *run(context) {
      const talks: TestConnection[] = [];
      function* connect(): Script<TestConnection> {
        const talk = yield* context.connect();
        talks.push(talk);
        return talk;
      }
      try {
        yield* run({
          settings: context.settings,
          random: context.random,
          host: context.host,
          connect,
        });
      } finally {
        // The newest first: on many servers a player's leaving upsets those who came after it.
        const [first, second, third, ...crowd] = talks;
        yield* context.together(crowd.map(leave));
        for (const talk of [third, second, first]) if (talk) yield* leave(talk);
      }
    },
  };
}
