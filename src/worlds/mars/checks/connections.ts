import type { Check, CheckContext } from '../../checking/check.js';
import { checksWith, Mismatch, sleep } from '../../checking/script.js';
import { DEADLINE_MS } from '../rules.js';
import { fotoOf, GAP_MS, loggedIn, loginOf, NAME, TestClient } from './client.js';

/** Many servers count whole seconds. */
const DEADLINE_SLACK_MS = 2000;
const DIALOGUE = `${loginOf()}INFO a\r\n${fotoOf('ABCDEFGH')}INFO b\r\n`;
const ANSWERS = ['askPassword', 'ok', 'ok', 'ok', 'ok'] as const;

/** What has been sent when a robot stalls or leaves, and the replies up to there. */
const MIDWAY = {
  name: [NAME],
  password: [`${NAME}\r\n1`, 'askPassword'],
  idle: [loginOf(), 'askPassword', 'ok'],
  keyword: [`${loginOf()}FO`, 'askPassword', 'ok'],
  info: [`${loginOf()}INFO a`, 'askPassword', 'ok'],
  photo: [`${loginOf()}FOTO 100 a`, 'askPassword', 'ok'],
  checksum: [`${loginOf()}FOTO 1 a\0\0`, 'askPassword', 'ok'],
} as const;

/** One connection that lives until the 502. With `keepsBusy`, it sends a byte every second. */
function deadline(id: string, when: string, phase: keyof typeof MIDWAY, keepsBusy = false): Check {
  return {
    id: `timeout/${id}`,
    rule: `502 and a close come 45 s after connecting, ${when}`,
    timeoutMs: DEADLINE_MS + 15_000,
    *run(context) {
      const client = yield* TestClient.greeted(context);
      const quietUntilMs = context.host.clock.now() + DEADLINE_MS - DEADLINE_SLACK_MS;
      const [bytes, ...replies] = MIDWAY[phase];
      // A late start catches a server that counts from the login.
      yield* client.connection.expectSilence(2 * DEADLINE_SLACK_MS);
      yield* client.ask(bytes, replies);
      for (let leftMs; (leftMs = quietUntilMs - context.host.clock.now()) > 0;) {
        if (keepsBusy) client.connection.send('a');
        yield* client.connection.expectSilence(Math.min(1000, Math.ceil(leftMs)));
      }
      yield* client.hear(['timeout'], 2 * DEADLINE_SLACK_MS);
    },
  };
}

const greeted = checksWith((context: CheckContext) => TestClient.greeted(context));

function framing(id: string, rule: string, pieceBytes: number): Check {
  return greeted(`framing/${id}`, rule, function* (client) {
    yield* client.connection.trickle(DIALOGUE, GAP_MS, pieceBytes);
    yield* client.hear(ANSWERS);
    yield* client.expectInStep();
  });
}

export const connectionChecks: Check[] = [
  {
    id: 'login/answers',
    rule: 'A robot is greeted with 200, asked for its password with 201, and let in with 202',
    gate: 'answers',
    run: (context) => TestClient.logIn(context),
  },
  {
    id: 'parallel/two',
    rule: 'A second robot is served while the first is still connected',
    gate: 'parallel',
    *run(context) {
      const first = yield* TestClient.logIn(context);
      yield* TestClient.logIn(context, 'Robot Karel');
      yield* first.expectInStep();
    },
  },
  {
    id: 'parallel/ten',
    rule: 'Ten robots at once each have their own password and their own checksum',
    run: (context) =>
      context.together(
        Array.from({ length: 10 }, function* (_, n) {
          yield* sleep(n * GAP_MS);
          const client = yield* TestClient.logIn(context, `Robot ${n}`);
          yield* client.connection.trickle(fotoOf(String(n).repeat(30)), GAP_MS, 3);
          yield* client.hear(['ok']);
        }),
      ),
  },
  framing('trickled', 'Everything may arrive a byte at a time', 1),
  framing('merged', 'Everything may arrive in one read, before it is asked for', DIALOGUE.length),
  framing(
    'merged-and-split',
    'A read may hold the end of one message and the start of the next',
    7,
  ),
  loggedIn(
    'framing/not-early',
    'No reply comes before the last byte of its message',
    function* (client) {
      for (const message of ['INFO a\r\n', fotoOf('abc')]) {
        client.connection.send(message.slice(0, -1));
        yield* client.connection.expectSilence(10 * GAP_MS);
        yield* client.ask(message.slice(-1), ['ok']);
      }
    },
  ),
  loggedIn(
    'disconnect/mid-photo',
    'A robot that hangs up in mid-photo gets no 202, and the server closes too',
    function* ({ connection }) {
      connection.send('FOTO 8 \0\0');
      connection.socket.end();
      const closed = yield* connection.closes(2000);
      if (connection.unread.includes('202')) throw new Mismatch('no 202 for half a photo', 'a 202');
      if (!closed) throw new Mismatch('a close', 'a connection still open after 2000 ms');
    },
  ),
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of any message leaves the server serving others`,
    *run(context) {
      for (const [bytes, ...replies] of Object.values(MIDWAY)) {
        const client = yield* TestClient.greeted(context);
        yield* client.ask(bytes, replies);
        client.connection.socket[how]();
        yield* sleep(GAP_MS);
      }
      yield* TestClient.logIn(context);
    },
  })),
  deadline('name', 'in the middle of a name', 'name'),
  deadline('password', 'in the middle of a password', 'password'),
  deadline('idle', 'to a robot that is logged in and silent', 'idle'),
  deadline('info', 'even while an INFO is arriving', 'info', true),
  deadline('photo', 'even while a photo is arriving', 'photo', true),
];
