import type { Check, CheckContext } from '../../checking/check.js';
import { sleep, type Script } from '../../checking/script.js';
import type { Settings } from '../settings.js';
import { leave, TestClient } from './client.js';

// Some servers exit or hang once their last player has left, and nothing shows that beforehand. So one
// player joins first, and stays for all the checks that it cannot disturb. The checks signal to it
// through `learned`.

/** The keeper is in the game. It leaves when this is taken away. */
export const IS_KEPT = 'is kept';
/** A check is playing, so the keeper passes each turn on. Otherwise it holds the turn. */
export const WANTS_TURN = 'wants the turn';
const HOLDS_TURN = 'holds the turn';

const POLL_MS = 5;
/** How long a check's players try to get rid of the turn, and the keeper takes to leave. */
const HANDOVER_MS = 500;

export const keeper: Check<Settings> = {
  id: 'keeper',
  rule: 'One player stays in the game',
  background: true,
  *run(context) {
    const { learned } = context;
    const client = new TestClient(context, yield* context.connect(), []);
    const { connection } = client;
    learned.add(IS_KEPT);
    client.say('HELLO Keeper');
    while (learned.has(IS_KEPT) && connection.isOpen && !client.known.ending) {
      yield* client.hears(['startTurn'], POLL_MS);
      client.news = [];
      if (learned.has(WANTS_TURN)) passTurn(client);
      if (client.known.hasTurn) learned.add(HOLDS_TURN);
      else learned.delete(HOLDS_TURN);
    }
    learned.delete(IS_KEPT);
    yield* leave(connection);
  },
};

/** Many servers lose the turn with a player who leaves, so it goes back to the keeper first. */
export function* handBack({ context, all }: TestClient): Script {
  const { learned, host } = context;
  learned.delete(WANTS_TURN);
  const endMs = host.clock.now() + HANDOVER_MS;
  while (learned.has(IS_KEPT) && !learned.has(HOLDS_TURN) && host.clock.now() < endMs) {
    yield* sleep(POLL_MS);
    for (const client of all.filter(({ connection }) => connection.isOpen)) {
      yield* client.hears([], 0);
      passTurn(client);
    }
  }
}

function passTurn(client: TestClient): void {
  if (client.known.hasTurn) client.say('ENDTURN');
  client.known = { ...client.known, hasTurn: false };
}

export function* dismissKeeper({ learned }: CheckContext): Script {
  if (learned.delete(IS_KEPT)) yield* sleep(HANDOVER_MS);
}
