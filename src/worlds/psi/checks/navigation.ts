import type { Checker, Violate } from '../../checker.js';
import type { Check } from '../../checking/check.js';
import { Mismatch } from '../../checking/script.js';
import { ahead, HEADINGS, type Heading } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import { SessionChecker } from '../invariants/session-checker.js';
import type { Settings } from '../settings.js';
import { KEY_CHECKS, NO_ARRIVAL, PHASES, TestClient, type Plan } from './client.js';

const at = (x: number, y: number): Point => ({ x, y });

/** A check whose plans are each driven from all four headings. */
function route(id: string, rule: string, plans: (heading: Heading) => Plan[]): Check {
  return {
    id: `navigation/${id}`,
    rule,
    *run(context) {
      for (const heading of HEADINGS) {
        for (const plan of plans(heading))
          yield* TestClient.until(context, 'over', { ...plan, heading });
      }
    },
  };
}

const MIXED = ['sound', 'recharger', 'pipeliner', 'wrong-key', 'wrong-code', 'babbler', 'restless'];

/** The checks that show more plainly what those robots would find. */
const TRIED_BY_BOTS = [
  ...KEY_CHECKS,
  ...['timeout/position', 'recharging/timeout'],
  ...['key/five', 'confirmation/wrong', 'position/fraction', 'logic/position-while-recharging'],
  ...['framing/merged', 'framing/recharging-after-position', 'framing/full-power-before-position'],
  ...PHASES.slice(1).map((phase) => `recharging/${phase}`),
];

const routeChecks = [
  route('quadrants', 'A robot gets home from every quadrant', () =>
    [at(3, 2), at(-2, 3), at(-3, -2), at(2, -3)].map((start) => ({ start })),
  ),
  route(
    'from-the-target',
    'A robot that starts at the target gets a movement command before 105',
    () => [{ start: at(0, 0) }],
  ),
  route('next-to-the-target', 'A robot that starts beside the target gets home', () => [
    { start: at(0, 1) },
    { start: at(-1, 0) },
  ]),
  route('blocked-at-once', 'A robot whose first move is blocked gets home', (heading) => [
    { start: at(3, 3), obstacles: [ahead(at(3, 3), heading)] },
  ]),
  route('blocked-on-axis', 'An obstacle on an axis is passed', () => [
    { start: at(5, 0), obstacles: [at(2, 0)] },
    { start: at(0, -5), obstacles: [at(0, -2)] },
  ]),
  route('blocked-at-target', 'An obstacle beside the target is passed', () => [
    { start: at(4, 0), obstacles: [at(1, 0)] },
    { start: at(0, 4), obstacles: [at(0, 1)] },
  ]),
  route('blocked-at-corner', 'An obstacle where the route meets an axis is passed', () => [
    { start: at(4, 4), obstacles: [at(4, 0), at(0, 4)] },
  ]),
];

export const navigationChecks: Check<Settings>[] = [
  ...routeChecks,
  ...[1, 2, 3, 4].map((round): Check<Settings> => ({
    id: `random/${round}`,
    rule: 'Seeded robots, sound and faulty, each get what their behaviour calls for',
    needs: [...TRIED_BY_BOTS, ...routeChecks.map(({ id }) => id)],
    *run(context) {
      const names = context.random.shuffled(MIXED).slice(0, 3);
      const verdicts = yield* context.bots(['sound', ...names], (_, violate) =>
        fromRobots(violate),
      );
      const failure = verdicts.find(({ ok }) => !ok);
      if (!failure) return;
      const diagnosis = failure.text.startsWith('was driven') ? NO_ARRIVAL : undefined;
      throw new Mismatch('a finished trip', `a robot that ${failure.text}`, diagnosis);
    },
  })),
];

/** At the robots' end, times are only rough. */
const TOLERANCE = { slackMs: 700, mayPass: true };

function fromRobots(violate: Violate): Checker {
  // A robot that has broken down says so itself.
  const others: Violate = (invariant, detail) => {
    if (invariant !== 'safe-trip') violate(invariant, detail);
  };
  const context = { ...TOLERANCE, violate: others, saw: () => undefined };
  const checkers = new Map<string, SessionChecker>();
  return {
    see(entry) {
      if (entry.type === 'open') {
        checkers.set(entry.link, new SessionChecker(context, entry.host, entry.t));
      } else if (entry.type === 'sent') {
        checkers.get(entry.link)?.robotSent(entry.bytes.toString('latin1'), entry.t);
      } else if (entry.type === 'read') {
        checkers.get(entry.link)?.serverSent(entry.bytes.toString('latin1'), entry.t);
      } else if (entry.type === 'close' && entry.by === 'peer') {
        checkers.get(entry.link)?.serverClosed(entry.t);
      }
    },
  };
}
