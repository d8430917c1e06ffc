import { until, type Check, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import type { TestConnection } from '../../checking/sockets.js';
import type { Settings } from '../settings.js';

/** How long a server is given to notice that a player has gone. */
const CLOSE_MS = 500;

/** What a check has while the game is its alone. */
export type ExclusiveContext = Pick<
  CheckContext<Settings>,
  'settings' | 'random' | 'host' | 'connect'
>;

/** Hangs up, and waits for the server to do the same. */
export function* leave(connection: TestConnection): Script {
  if (!connection.isOpen) return;
  connection.socket.end();
  yield* until(() => !connection.isOpen, CLOSE_MS);
  connection.socket.close();
}

/** All checks share the server's one game, so they run one at a time, and each leaves it empty. */
export function exclusive(
  id: string,
  rule: string,
  run: (context: ExclusiveContext) => Script<unknown>,
): Check<Settings> {
  return {
    id,
    rule,
    alone: true,
    *run(context) {
      const { settings, random, host } = context;
      const connections: TestConnection[] = [];
      function* connect(): Script<TestConnection> {
        const connection = yield* context.connect();
        connections.push(connection);
        return connection;
      }
      try {
        yield* run({ settings, random, host, connect });
      } finally {
        // The newest first: on many servers a player's leaving upsets those who came after it.
        const [first, second, third, ...crowd] = connections;
        yield* context.together(crowd.map(leave));
        for (const connection of [third, second, first]) if (connection) yield* leave(connection);
      }
    },
  };
}
