import { sleep, type Check, type Script } from '../../checking/check.js';
import type { Talk } from '../../checking/talk.js';
import { TERMINATOR } from '../codec.js';
import { Dialogue, PHASES } from './dialogue.js';

const GAP_MS = 20;

function* splitAt(offset: number, talk: Talk, bytes: string): Script {
  talk.send(bytes.slice(0, offset));
  yield* sleep(GAP_MS);
  talk.send(bytes.slice(offset));
}

export const connectionChecks: Check[] = [
  {
    id: 'login/answers',
    rule: 'A name is answered with 107 KEY REQUEST',
    gate: 'answers',
    run: (probe) => Dialogue.until(probe, 'key'),
  },
  {
    id: 'parallel/two',
    rule: 'A second robot is served while the first is still connected',
    gate: 'parallel',
    *run(probe) {
      // Kept alive by a slow name, so that its time-out cannot make room for the second.
      const first = yield* Dialogue.until(probe, 'name');
      const second = yield* Dialogue.until(probe, 'name');
      yield* second.say(second.answer());
      yield* probe.together([first.talk.trickle('a slow name', 250), second.hearReply()]);
    },
  },
  {
    id: 'parallel/ten',
    rule: 'Ten robots at once each get their own codes and their own route',
    run: (probe) =>
      probe.together(
        Array.from({ length: 10 }, (_, n) =>
          Dialogue.until(probe, 'over', {
            name: `Robot ${n}`,
            keyId: n % 5,
            start: { x: n - 5, y: 2 },
            send: (talk, bytes) => splitAt(1, talk, bytes),
          }),
        ),
      ),
  },
  {
    id: 'framing/trickled',
    rule: 'Messages may arrive a byte at a time',
    run: (probe) =>
      Dialogue.until(probe, 'over', { send: (talk, bytes) => talk.trickle(bytes, GAP_MS) }),
  },
  {
    id: 'framing/split-terminator',
    rule: 'A message of the greatest length may be split between \\a and \\b',
    run: (probe) =>
      Dialogue.until(probe, 'over', {
        name: 'n'.repeat(18),
        keyId: 1,
        secret: 's'.repeat(98),
        send: (talk, bytes) => splitAt(-1, talk, bytes),
      }),
  },
  {
    id: 'framing/merged',
    rule: 'Name, key id and confirmation may arrive in one read, before they are asked for',
    *run(probe) {
      const robot = yield* Dialogue.until(probe, 'name');
      const login = PHASES.slice(0, 3).map((phase) => robot.answer(phase));
      yield* robot.say(login.join(TERMINATOR));
      for (let replies = 0; replies < login.length; replies++) yield* robot.hearReply();
      yield* robot.proceed();
    },
  },
  {
    id: 'framing/merged-and-split',
    rule: 'A read may hold the end of one message and the start of the next',
    *run(probe) {
      const robot = yield* Dialogue.until(probe, 'name');
      const login = PHASES.slice(0, 3).map((phase) => robot.answer(phase) + TERMINATOR);
      yield* robot.talk.trickle(login.join(''), GAP_MS, 5);
      for (let replies = 0; replies < login.length; replies++) yield* robot.hearReply();
      yield* robot.proceed();
    },
  },
  ...(['close', 'reset'] as const).map((how): Check => ({
    id: `disconnect/${how}`,
    rule: `A ${how} in the middle of any message leaves the server serving others`,
    *run(probe) {
      for (const phase of PHASES) {
        const robot = yield* Dialogue.until(probe, phase);
        robot.talk.send(robot.answer().slice(0, 1));
        yield* sleep(GAP_MS);
        robot.talk.connection[how]();
      }
      yield* Dialogue.until(probe, 'over');
    },
  })),
];
