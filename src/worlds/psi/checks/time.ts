import type { Check } from '../../checking/check.js';
import { diagnosed, sleep, type Script } from '../../checking/script.js';
import type { TestConnection } from '../../checking/sockets.js';
import { TERMINATOR } from '../codec.js';
import { RECHARGING_MS, TIMEOUT_MS } from '../rules/index.js';
import { inPhase, PHASES, TestClient } from './client.js';

/** How far from its moment a time-out may come. */
const EARLY_MS = 300;
const LATE_MS = 700;

function* timesOutAfter(connection: TestConnection, ms: number): Script {
  yield* connection.expectSilence(ms - EARLY_MS);
  yield* connection.expectClose(EARLY_MS + LATE_MS);
}

/** The spec lets a name be anything, so RECHARGING in its place has two readings. */
const AFTER_NAME = PHASES.slice(1);

const INTERRUPTED =
  'The server does not answer 302 to another message between RECHARGING and FULL POWER';
const HASTY = 'The server refuses the start of RECHARGING as too long for the message that is due';
const UNANNOUNCED = 'The server does not answer 302 to a FULL POWER with no RECHARGING before it';

const driving = inPhase('position');

export const timeChecks: Check[] = [
  ...PHASES.map((phase): Check => ({
    id: `timeout/${phase}`,
    rule: `A second of silence in place of the ${phase} gets a close, with no message`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      yield* timesOutAfter(robot.connection, TIMEOUT_MS);
    },
  })),
  driving(
    'timeout/mid-message',
    'A second of silence inside a message gets a close',
    function* (robot) {
      robot.connection.send('OK 1');
      yield* timesOutAfter(robot.connection, TIMEOUT_MS);
    },
  ),
  {
    ...inPhase('name', { name: 'Slow' })(
      'timeout/restarted-by-bytes',
      'Every byte restarts the second, so a slow message is no time-out',
      function* (robot) {
        yield* robot.connection.trickle(robot.answer() + TERMINATOR, 500);
        yield* robot.hearReply();
        yield* robot.leave();
      },
    ),
    needs: ['timeout/name', 'framing/trickled'],
  },
  ...AFTER_NAME.map((phase): Check => ({
    id: `recharging/${phase}`,
    rule: `A robot may recharge for over a second before its ${phase}, and then go on`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      yield* robot.say('RECHARGING');
      yield* robot.connection.expectSilence(TIMEOUT_MS + 500);
      yield* robot.say('FULL POWER');
      yield* robot.proceed();
    },
  })),
  ...AFTER_NAME.map((phase): Check => ({
    id: `recharging/trickled-${phase}`,
    rule: `RECHARGING may arrive a byte at a time in place of the ${phase}`,
    needs: ['framing/trickled', `recharging/${phase}`],
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      yield* robot.connection.trickle(`RECHARGING${TERMINATOR}FULL POWER${TERMINATOR}`, 20);
      yield* diagnosed(HASTY, robot.proceed());
    },
  })),
  driving(
    'recharging/twice',
    'A robot may recharge twice in a row, all in one read',
    function* (robot) {
      yield* robot.say(['RECHARGING', 'FULL POWER', 'RECHARGING', 'FULL POWER'].join(TERMINATOR));
      yield* robot.proceed();
    },
  ),
  driving(
    'recharging/timeout',
    'Five seconds of recharging get a close, with no message',
    function* (robot) {
      yield* robot.say('RECHARGING');
      yield* timesOutAfter(robot.connection, RECHARGING_MS);
    },
  ),
  driving(
    'recharging/not-restarted',
    'The five seconds run from RECHARGING: a part of FULL POWER does not restart them',
    function* (robot) {
      yield* robot.say('RECHARGING');
      yield* sleep(RECHARGING_MS - 1000);
      robot.connection.send('FULL');
      yield* timesOutAfter(robot.connection, 1000);
    },
  ),
  driving(
    'recharging/timeout-afterwards',
    'After FULL POWER the time-out is one second again',
    function* (robot) {
      yield* robot.say(`RECHARGING${TERMINATOR}FULL POWER`);
      yield* timesOutAfter(robot.connection, TIMEOUT_MS);
    },
  ),
  ...AFTER_NAME.map((phase): Check => ({
    id: `logic/${phase}-while-recharging`,
    rule: `A ${phase} between RECHARGING and FULL POWER gets 302`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase, { secret: 'Haf!' });
      yield* robot.say('RECHARGING');
      yield* robot.say(robot.answer());
      yield* diagnosed(INTERRUPTED, robot.endsWith('logicError'));
    },
  })),
  ...AFTER_NAME.slice(0, -1).map((phase): Check => ({
    id: `logic/full-power-as-${phase}`,
    rule: `FULL POWER in place of the ${phase}, with no RECHARGING before it, gets 302`,
    *run(context) {
      const robot = yield* TestClient.until(context, phase);
      yield* robot.say('FULL POWER');
      yield* diagnosed(UNANNOUNCED, robot.endsWith('logicError'));
    },
  })),
  driving(
    'logic/recharging-again',
    'A second RECHARGING with no FULL POWER between gets 302',
    function* (robot) {
      yield* robot.say(`RECHARGING${TERMINATOR}RECHARGING`);
      yield* diagnosed(INTERRUPTED, robot.endsWith('logicError'));
    },
  ),
  driving(
    'logic/too-long-while-recharging',
    'An over-long message during recharging gets 301 or 302',
    function* (robot) {
      yield* robot.say(`RECHARGING${TERMINATOR}FULL POWER AHEAD`);
      yield* diagnosed(INTERRUPTED, robot.endsWith('syntaxError', 'logicError'));
    },
  ),
];
