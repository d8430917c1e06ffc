import type { Check } from '../../checking/check.js';
import { Skip, sleep, type Script } from '../../checking/script.js';
import { PATIENCE_MS } from '../../checking/sockets.js';
import { ahead, same } from '../../engines/compass.js';
import type { Settings } from '../settings/index.js';
import { CAUSES } from './causes.js';
import { demand, NOTICE_MS } from './client.js';
import { duel, faceFree, seek, travel } from './positioning.js';
import { expectState, inWorld, TestRobot, type Answer } from './robot.js';
import { afterHits, stateBreach } from './state.js';

const FIRE = { type: 'fire' } as const;

export function* expectShot(
  shooter: TestRobot,
  message: 'Hit' | 'Miss',
  cause: string | undefined = message === 'Hit' ? CAUSES.hit : undefined,
): Script<Answer> {
  const answer = yield* shooter.verify(FIRE);
  demand(answer.data.message === message, `"${message}"`, answer, cause);
  return answer;
}

/** Hits a victim, and lets the message that tells it so go by. */
export function* strike(shooter: TestRobot, victim: TestRobot): Script<Answer> {
  const answer = yield* expectShot(shooter, 'Hit');
  yield* victim.client.drain(NOTICE_MS);
  return answer;
}

export const combatChecks: Check<Settings>[] = [
  inWorld('fire/miss', 'A shot at nothing is a "Miss", and costs one shot', function* (context) {
    const robot = yield* TestRobot.fitted(context, { shots: 5 });
    yield* faceFree(robot, 1);
    expectState(yield* expectShot(robot, 'Miss'), { shots: 4 });
  }),
  inWorld(
    'fire/hit',
    'A "Hit" tells the distance, the robot, and its state with one shield less',
    function* (context) {
      const { shooter, victim } = yield* duel(context, { distance: 2 });
      const answer = yield* expectShot(shooter, 'Hit');
      const { distance, state } = answer.data;
      demand(distance === 2, 'the distance 2', answer);
      const isNamed = answer.data.robot?.toLowerCase() === victim.name.toLowerCase();
      const hasKey = /"robot"\s*:/.test(answer.line.toString());
      demand(hasKey && isNamed, 'the victim’s name under "robot"', answer);
      const breach = stateBreach(afterHits(victim.state, 1), state ?? {});
      demand(state && !breach, `the victim's ${breach?.expected ?? 'state'}`, answer);
    },
  ),
  inWorld(
    'fire/victim-is-told',
    'A robot that is hit is sent its state, unasked',
    function* (context) {
      if (!context.settings.notifyHits) throw new Skip('notifyHits is off');
      const { shooter, victim } = yield* duel(context);
      yield* victim.client.drain();
      const hit = yield* expectShot(shooter, 'Hit');
      const notice = yield* victim.client.read('a state message for the victim', PATIENCE_MS);
      // What the hit does to the shields is for other checks.
      const { shields } = hit.data.state ?? {};
      expectState(notice, { shields: shields ?? victim.state.shields - 1 });
    },
  ),
  inWorld('fire/empty', 'An empty gun fires nothing', function* (context) {
    const { shooter, victim } = yield* duel(context, { shots: 1 });
    yield* strike(shooter, victim);
    const reply = yield* shooter.ask(FIRE);
    const { response } = reply;
    const harmless =
      response.type !== 'ok' || (response.data.message !== 'Hit' && !response.state.shots);
    demand(harmless, 'no hit, and 0 shots', reply);
  }),
  ...[1, 3, 5].flatMap((shots) => {
    const range = 6 - shots;
    return (['Hit', 'Miss'] as const).map((message) => {
      const [id, distance] = message === 'Hit' ? ['reaches', range] : ['falls-short-of', range + 1];
      return inWorld(
        `range/${id}-${distance}`,
        `A gun of ${shots} shots has a range of ${range}`,
        function* (context) {
          yield* expectShot(
            (yield* duel(context, { shots, distance })).shooter,
            message,
            CAUSES.range,
          );
        },
      );
    });
  }),
  inWorld('fire/obstacle', 'An obstacle stops a shot', function* (context) {
    const shooter = yield* TestRobot.fitted(context, { shots: 1 });
    const { direction, distance } = yield* seek(shooter, 'OBSTACLE');
    if (distance > 1) yield* shooter.give({ type: 'forward', steps: distance - 1 });
    const behind = [2, 3, 4, 5].map((steps) => ahead(shooter.state.position, direction, steps));
    yield* travel(
      yield* TestRobot.launch(context),
      (cell) => behind.some((place) => same(place, cell)),
      'place behind an obstacle',
    );
    yield* expectShot(shooter, 'Miss');
  }),
  inWorld(
    'shields/absorb',
    'Two shields absorb two hits, and the third kills',
    function* (context) {
      const { shooter, victim } = yield* duel(context, { victim: { shields: 2 } });
      for (const shields of [1, 0]) {
        yield* strike(shooter, victim);
        expectState(yield* victim.ask({ type: 'state' }), { shields, status: 'NORMAL' });
      }
      const last = yield* strike(shooter, victim);
      demand(last.data.state?.status === 'DEAD', 'a DEAD victim', last);
    },
  ),
  inWorld(
    'shields/dead',
    'A dead robot does nothing, and is no longer in the world',
    function* (context) {
      const { shooter, victim } = yield* duel(context, { victim: { shields: 0 } });
      yield* strike(shooter, victim);
      yield* victim.expectGone();
      yield* sleep(NOTICE_MS / 3);
      const answer = yield* shooter.verify({ type: 'forward', steps: 1 });
      demand(answer.data.message === 'Done', 'a step into the cell of the dead robot', answer);
    },
  ),
];
