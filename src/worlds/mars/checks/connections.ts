import type { Check } from '../../checking/check.js';
import { insist, Mismatch, Skip, sleep } from '../../checking/script.js';
import { CRLF, type Reply } from '../codec.js';
import { DEADLINE_MS } from '../rules.js';
import {
  DEADLINE_SLACK_MS,
  diagnosed,
  fotoOf,
  GAP_MS,
  greeted,
  loggedIn,
  loginOf,
  LONG,
  MISWORDED,
  NAME,
  OWN_WORDING,
  TestClient,
} from './client.js';
import { FAULTS } from './faults.js';

const LOGGED_IN = ['askPassword', 'ok'] as const;
/** Enough for the photo that a robot stalls in. */
const FILLER = 'a'.repeat(100);

/** What has been sent when a robot stalls or leaves, the replies up to there, and what would end the message. */
const MIDWAY = {
  name: [NAME, [], `${CRLF}0${CRLF}`],
  password: [`${NAME}\r\n1`, ['askPassword'], CRLF],
  idle: [loginOf(), LOGGED_IN, ''],
  keyword: [`${loginOf()}FO`, LOGGED_IN, 'X'],
  info: [`${loginOf()}INFO a`, LOGGED_IN, CRLF],
  photo: [`${loginOf()}FOTO 90 a`, LOGGED_IN, FILLER],
  checksum: [`${loginOf()}FOTO 1 a\0\0`, LOGGED_IN, '\0a'],
} satisfies Record<string, [string, readonly Reply[], string]>;

/** One connection that lives until the 502. With `keepsBusy`, it sends a byte every second. */
function deadline(id: keyof typeof MIDWAY, when: string, keepsBusy = false): Check {
  const rule = `502 and a close come 45 s after connecting, ${when}`;
  const fault = { ...FAULTS.deadline, needs: ['framing/trickled', 'framing/merged'] };
  const check = greeted(
    `timeout/${id}`,
    rule,
    id === 'name' ? FAULTS.deadline : fault,
    function* (client, { host }) {
      const quietUntilMs = host.clock.now() + DEADLINE_MS - DEADLINE_SLACK_MS;
      const [bytes, replies, rest] = MIDWAY[id];
      // A late start catches a server that counts from the login.
      yield* client.connection.expectSilence(2 * DEADLINE_SLACK_MS);
      client.rest = rest;
      yield* client.ask(bytes, replies);
      for (let leftMs; (leftMs = quietUntilMs - host.clock.now()) > 0;) {
        if (keepsBusy) client.connection.send('a');
        yield* client.connection.expectSilence(Math.min(1000, Math.ceil(leftMs)));
      }
      yield* client.hear(['timeout'], 2 * DEADLINE_SLACK_MS);
    },
  );
  return { ...check, ...LONG };
}

export const connectionChecks: Check[] = [
  {
    id: 'login/wording',
    rule: 'Replies have the spec’s words after their codes, and end in CR LF',
    gate: 'learns',
    *run(context) {
      context.learned.delete(OWN_WORDING);
      try {
        yield* TestClient.visit(context, (client) => client.logIn());
      } catch (error) {
        if (!(error instanceof Mismatch)) throw error;
        if (error.diagnosis !== MISWORDED) throw new Skip('login/answers must pass first');
        context.learned.add(OWN_WORDING);
        throw error;
      }
    },
  },
  {
    id: 'login/answers',
    rule: 'A robot is greeted with 200, asked for its password with 201, and let in with 202',
    gate: 'answers',
    run: (context) => TestClient.visit(context, (client) => client.logIn()),
  },
  {
    id: 'parallel/two',
    rule: 'A second robot is served while the first is still connected',
    gate: 'parallel',
    run: (context) =>
      TestClient.visit(context, function* (first) {
        yield* TestClient.visit(context, (second) => second.logIn('Robot Karel'));
        yield* first.logIn();
      }),
  },
  {
    id: 'parallel/ten',
    rule: 'Ten robots at once each have their own password and their own checksum',
    needs: FAULTS.shared.needs,
    run: (context) =>
      context.together(
        Array.from({ length: 10 }, function* (_, n) {
          yield* sleep(n * GAP_MS);
          const visit = TestClient.visit(context, function* (client) {
            yield* client.logIn(`Robot ${n}`);
            yield* client.connection.trickle(fotoOf(String(n).repeat(30)), GAP_MS, 3);
            yield* client.hear(['ok']);
          });
          yield* diagnosed(FAULTS.shared.diagnosis, visit);
        }),
      ),
  },
  loggedIn(
    'disconnect/between',
    'When a robot closes between two messages, the server closes too',
    FAULTS.staysOpen,
    function* ({ connection }) {
      connection.socket.end();
      insist(yield* connection.closes(), 'a close', 'a connection that stayed open');
    },
  ),
  {
    ...loggedIn(
      'disconnect/mid-photo',
      'A robot that hangs up in mid-photo gets no 202, and the server closes too',
      FAULTS.halfFoto,
      function* ({ connection }) {
        connection.send('FOTO 8 \0\0');
        connection.socket.end();
        const closed = yield* connection.closes();
        insist(!connection.unread.includes('202'), 'no 202 for half a photo', 'a 202');
        insist(closed, 'a close', 'a connection that stayed open');
      },
    ),
    disruptive: true,
  },
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of any message leaves the server serving others`,
    disruptive: true,
    needs: ['framing/merged', 'framing/trickled'],
    *run(context) {
      for (const [bytes, replies] of Object.values(MIDWAY)) {
        yield* TestClient.visit(context, function* (client) {
          yield* client.ask(bytes, replies);
          client.connection.socket[how]();
          yield* sleep(GAP_MS);
        });
      }
      yield* TestClient.visit(context, (client) => client.logIn());
    },
  })),
  deadline('name', 'in the middle of a name'),
  deadline('password', 'in the middle of a password'),
  deadline('idle', 'to a robot that is logged in and silent'),
  deadline('info', 'even while an INFO is arriving', true),
  deadline('photo', 'even while a photo is arriving', true),
];
