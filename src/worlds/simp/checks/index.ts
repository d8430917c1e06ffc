import { quoted } from '../../../actors/printable.js';
import type { Check, CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, sleep, type Script } from '../../checking/script.js';
import { arranged } from '../../checking/arrange.js';
import { BUSY, encode } from '../codec.js';
import type { Settings } from '../settings.js';
import { QUIET_MS, TestClient } from './client.js';

type Steps = (client: TestClient, context: CheckContext<Settings>) => Script;

/** A check within a chat. However it ends, it leaves the server free for the next one. */
function inChat(id: string, rule: string, steps: Steps): Check<Settings> {
  return {
    id,
    rule,
    alone: true,
    *run(context) {
      const client = new TestClient(yield* context.openPort());
      try {
        yield* client.open();
        yield* steps(client, context);
      } finally {
        client.send('fin', 0);
        yield* client.tryRead('ack', QUIET_MS);
      }
    },
  };
}

const CHAT = encode({ type: 'chat', sequence: 0, user: 'checker', text: 'hello' });

const own: readonly Check<Settings>[] = [
  {
    ...inChat('handshake/answers', 'A SYN is answered with SYN + ACK', () => sleep(0)),
    gate: 'answers',
  },
  inChat('handshake/busy', 'A third user gets the busy ERR and a FIN', function* (client, context) {
    const third = new TestClient(yield* context.openPort());
    third.send('syn', 0);
    const { text } = yield* third.read('err');
    if (!text.includes(BUSY)) throw new Mismatch(quoted(BUSY), quoted(text));
    yield* third.read('fin');
    yield* client.say(0, 'still here');
  }),
  inChat('chat/alternates', 'Each message is acknowledged with its number', function* (client) {
    for (const n of [0, 1, 2, 3]) yield* client.say(n % 2, `message ${n}`);
  }),
  inChat('chat/duplicate', 'A resent message is acknowledged again', function* (client) {
    yield* client.say(0, 'once');
    yield* client.say(0, 'once');
    yield* client.say(1, 'next');
  }),
  {
    ...inChat('chat/resends', 'An unacknowledged message comes again', function* (client, context) {
      client.acknowledges = false;
      client.send('chat', 0, 'please answer');
      const first = yield* client.tryRead('chat');
      if (!first) throw new Skip('the server does not answer by itself');
      const again = yield* client.read('chat', first.sequence, context.settings.timeout * 2);
      if (again.text !== first.text) throw new Mismatch(quoted(first.text), quoted(again.text));
    }),
    timeoutMs: 60_000,
  },
  inChat('chat/stranger', 'A third user cannot speak in the chat', function* (client, context) {
    const third = new TestClient(yield* context.openPort());
    third.send('chat', 0, 'intruding');
    yield* third.readNo('ack');
    yield* client.say(0, 'still here');
  }),
  inChat('close/fin', 'A FIN is acknowledged, and frees the user', function* (client) {
    client.send('fin', 0);
    yield* client.read('ack');
    yield* sleep(100);
    yield* client.open();
  }),
  inChat('close/stranger', 'A third user’s FIN does not end the chat', function* (client, context) {
    new TestClient(yield* context.openPort()).send('fin', 0);
    yield* sleep(100);
    yield* client.say(0, 'still here');
  }),
  inChat('junk/truncated', 'A message that is cut short is not acknowledged', function* (client) {
    for (const length of [1, 38, CHAT.length - 1]) client.port.send(CHAT.subarray(0, length));
    yield* client.readNo('ack');
    yield* client.say(0, 'still here');
  }),
];

export const checks = arranged(own, {
  neededBy: { 'chat/alternates': 'all' },
  disruptive: ['junk'],
});
