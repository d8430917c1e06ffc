import type { Check, CheckContext } from '../../checking/check.js';
import { checksWith, Skip, type Script } from '../../checking/script.js';
import type { Settings } from '../settings.js';
import { leave, TestClient } from './client.js';
import { dismissKeeper, handBack, IS_KEPT, WANTS_TURN } from './keeper.js';

type Steps = (client: TestClient) => Script<unknown> | void;

const MAX_WAITS = 3;

function* connect(context: CheckContext<Settings>): Script<TestClient> {
  context.learned.add(WANTS_TURN);
  return new TestClient(context, yield* context.connect(), []);
}

/** All checks share the server's one game, so they run one at a time, and take their players out of it. */
export const exclusive = checksWith(connect, {
  alone: true,
  *close(client) {
    yield* handBack(client);
    // The newest first: on many servers a player's leaving upsets those who came after it.
    let isHeeded = true;
    for (const { connection } of client.all.toReversed()) {
      // A server that has ignored one of a crowd is not waited for again.
      if (isHeeded || client.all.length <= MAX_WAITS) isHeeded = yield* leave(connection);
      else connection.socket.close();
    }
  },
});

/** Enters the game. If no turn comes beside the keeper, it tries again in an empty one. */
export function* firstPlayer(client: TestClient): Script<TestClient> {
  const { context } = client;
  yield* client.enter();
  if (!context.learned.has(IS_KEPT) || client.known.hasTurn) return client;
  if (yield* client.hears(['startTurn'])) return client;
  yield* leave(client.connection);
  yield* dismissKeeper(context);
  return yield* client.newcomer();
}

/** A check that begins with one player, who has the turn and a first view. The keeper may be there too. */
export function check(id: string, rule: string, run: Steps): Check<Settings> {
  return exclusive(id, rule, function* (first) {
    const client = yield* firstPlayer(first);
    if (!client.known.hasTurn && !(yield* client.hears(['startTurn']))) {
      throw new Skip('no turn came: somebody else is playing, or the game is stuck');
    }
    yield* client.look();
    yield* run(client) ?? [];
  });
}

/** The same, for one that is rude, uses up the map, or needs it to itself. It runs once the keeper has left. */
export function lateCheck(id: string, rule: string, run: Steps): Check<Settings> {
  return { ...check(id, rule, run), disruptive: true };
}
