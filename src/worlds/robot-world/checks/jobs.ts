import type { Check, CheckContext } from '../../checking/check.js';
import { Skip, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { ahead, same } from '../../engines/compass.js';
import { STARTED, UNDER_WAY, type Action, type Job } from '../codec/messages.js';
import type { Settings } from '../settings/index.js';
import { CAUSES } from './causes.js';
import { demand, isError, type Reply } from './client.js';
import { expectShot, strike } from './combat.js';
import { confront, duel, faceFree } from './positioning.js';
import { expectState, inWorld, SLACK_MS, TestRobot, withRobot } from './robot.js';

const MINER = { shields: 4, shots: 0 };
const ACTIONS: readonly Action[] = [
  { type: 'back', steps: 1 },
  { type: 'forward', steps: 1 },
  { type: 'turn', side: 'left' },
  { type: 'fire' },
  { type: 'repair' },
  { type: 'reload' },
  { type: 'mine' },
];

/** Starts a job, and sees the robot busy until shortly before its end. Returns its state after it. */
function* watch({ host: { clock } }: CheckContext, robot: TestRobot, job: Job): Script<Reply> {
  const timeMs = robot.timeOf(job);
  const isBusy = ({ response }: Reply): boolean =>
    response.type === 'ok' &&
    [STARTED[job], UNDER_WAY[job]].some((status) => status === response.state.status);
  const start = yield* robot.give({ type: job });
  demand(start.data.message === 'Done', '"Done"', start, CAUSES.done);
  demand(isBusy(start), `the status ${STARTED[job]}`, start, CAUSES.job);
  const lateMs = clock.now() + timeMs - SLACK_MS;
  if (timeMs > SLACK_MS) {
    const view = yield* robot.ask({ type: 'look' });
    demand(!isError(view), 'a busy robot to answer a look', view, CAUSES.busy);
    demand(isBusy(view), `the status ${UNDER_WAY[job]} for ${timeMs} ms`, view, CAUSES.time);
    for (const action of ACTIONS) {
      if (clock.now() >= lateMs) break;
      const reply = yield* robot.send(action);
      demand(
        isError(reply),
        `an ERROR for ${action.type} while the robot is busy`,
        reply,
        CAUSES.busy,
      );
    }
    yield* sleep(Math.max(0, lateMs - clock.now()));
    const late = yield* robot.ask({ type: 'state' });
    demand(
      isBusy(late),
      `the status ${UNDER_WAY[job]} until ${timeMs} ms have passed`,
      late,
      CAUSES.time,
    );
  }
  yield* sleep(2 * SLACK_MS);
  const after = yield* robot.give({ type: 'state' });
  demand(!isBusy(after), `the job to be over after ${timeMs} ms`, after, CAUSES.time);
  return after;
}

/** Sets a mine, and steps back onto it. */
function* treadOnMine(miner: TestRobot): Script {
  yield* faceFree(miner, 1);
  yield* miner.work('mine');
  yield* miner.give({ type: 'state' });
  const blast = yield* miner.verify({ type: 'back', steps: 1 });
  demand(blast.data.message === 'Mine', '"Mine"', blast, CAUSES.mine);
}

export const jobChecks: Check<Settings>[] = [
  inWorld(
    'reload/time',
    'A reload takes its time, keeps the robot busy, and fills the gun',
    function* (context) {
      const robot = yield* TestRobot.fitted(context, { shots: 3 });
      yield* robot.give({ type: 'fire' });
      expectState(yield* watch(context, robot, 'reload'), { status: 'NORMAL', shots: 3 });
    },
  ),
  inWorld(
    'repair/time',
    'A repair takes its time, keeps the robot busy, and restores the shields',
    function* (context) {
      const { shooter, victim } = yield* duel(context, { victim: { shields: 3 } });
      yield* strike(shooter, victim);
      yield* strike(shooter, victim);
      expectState(yield* watch(context, victim, 'repair'), { status: 'NORMAL', shields: 3 });
    },
  ),
  inWorld(
    'mine/set',
    'A robot takes its time to set a mine and steps off it; the mine is three hits, once',
    function* (context) {
      const miner = yield* TestRobot.fitted(context, MINER);
      yield* faceFree(miner, 1);
      const { position, direction } = miner.state;
      const after = yield* watch(context, miner, 'mine');
      expectState(after, { status: 'NORMAL', shields: MINER.shields });
      demand(same(miner.state.position, ahead(position, direction)), 'one step forward', after);

      const view = yield* miner.look();
      const shown = view.objects.some(({ type, distance }) => type === 'MINE' && distance === 1);
      demand(shown || miner.memory.chart.visibility < 4, 'a MINE one step behind', view);

      const blast = yield* miner.verify({ type: 'back', steps: 2 });
      const isOnMine = same(miner.state.position, position);
      demand(blast.data.message === 'Mine' && isOnMine, '"Mine", on its cell', blast, CAUSES.mine);
      yield* miner.give({ type: 'forward', steps: 1 });
      const again = yield* miner.verify({ type: 'back', steps: 1 });
      demand(again.data.message === 'Done', 'the mine to be gone', again);
    },
  ),
  inWorld(
    'mine/victim-is-told',
    'A robot that steps on a mine is also sent its state, before the reply or after it',
    function* (context) {
      if (!context.settings.notifyHits) throw new Skip('notifyHits is off');
      const miner = yield* TestRobot.fitted(context, MINER);
      yield* treadOnMine(miner);
      const { client, state } = miner;
      const notice = client.unasked ?? (yield* client.read('a state message', PATIENCE_MS));
      expectState(notice, { shields: state.shields });
    },
  ),
  inWorld('mine/kills', 'A mine kills a robot with two shields', function* (context) {
    const miner = yield* TestRobot.fitted(context, { ...MINER, shields: 2 });
    yield* treadOnMine(miner);
    yield* miner.expectGone();
  }),
  withRobot(
    'mine/blocked',
    'A robot that cannot step off its mine takes the three hits',
    function* (other, context) {
      const miner = yield* TestRobot.fitted(context, MINER);
      yield* confront(miner, other, 1);
      expectState(yield* miner.work('mine'), { status: 'NORMAL', shields: MINER.shields - 3 });
    },
  ),
  inWorld('mine/shields-off', 'One hit kills a robot that is setting a mine', function* (context) {
    const { shooter, victim } = yield* duel(context, { victim: MINER });
    if (victim.timeOf('mine') <= SLACK_MS) throw new Skip('setting a mine takes no time');
    yield* victim.give({ type: 'mine' });
    const answer = yield* expectShot(shooter, 'Hit');
    demand(answer.data.state?.status === 'DEAD', 'a DEAD victim', answer);
  }),
];
