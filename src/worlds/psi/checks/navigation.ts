import { Mismatch, type Check } from '../../checking/check.js';
import { HEADINGS, ahead } from '../../engines/compass.js';
import type { Point } from '../../scene.js';
import type { Judge, Violate } from '../../world.js';
import { Referee } from '../referee.js';
import type { Settings } from '../settings.js';
import { Dialogue, type Plan } from './dialogue.js';

const at = (x: number, y: number): Point => ({ x, y });

/** Each is driven from all four headings. */
const ROUTES: [id: string, rule: string, plans: (heading: (typeof HEADINGS)[number]) => Plan[]][] =
  [
    [
      'quadrants',
      'A robot gets home from every quadrant',
      () => [at(3, 2), at(-2, 3), at(-3, -2), at(2, -3)].map((start) => ({ start })),
    ],
    [
      'from-the-target',
      'A robot that starts at the target gets a movement command before 105',
      () => [{ start: at(0, 0) }],
    ],
    [
      'next-to-the-target',
      'A robot that starts beside the target gets home',
      () => [{ start: at(0, 1) }, { start: at(-1, 0) }],
    ],
    [
      'blocked-at-once',
      'A robot whose first move is blocked gets home',
      (heading) => [{ start: at(3, 3), obstacles: [ahead(at(3, 3), heading)] }],
    ],
    [
      'blocked-on-axis',
      'An obstacle on an axis is passed',
      () => [
        { start: at(5, 0), obstacles: [at(2, 0)] },
        { start: at(0, -5), obstacles: [at(0, -2)] },
      ],
    ],
    [
      'blocked-at-target',
      'An obstacle beside the target is passed',
      () => [
        { start: at(4, 0), obstacles: [at(1, 0)] },
        { start: at(0, 4), obstacles: [at(0, 1)] },
      ],
    ],
    [
      'blocked-at-corner',
      'An obstacle where the route meets an axis is passed',
      () => [{ start: at(4, 4), obstacles: [at(4, 0), at(0, 4)] }],
    ],
  ];

const MIXED = ['sound', 'recharger', 'pipeliner', 'wrong-key', 'wrong-code', 'babbler', 'restless'];

export const navigationChecks: Check<Settings>[] = [
  ...ROUTES.map(([id, rule, plans]): Check => ({
    id: `navigation/${id}`,
    rule,
    *run(probe) {
      for (const heading of HEADINGS) {
        for (const plan of plans(heading))
          yield* Dialogue.until(probe, 'over', { ...plan, heading });
      }
    },
  })),
  ...[1, 2, 3, 4].map((round): Check<Settings> => ({
    id: `random/${round}`,
    rule: 'Seeded robots, sound and faulty, each get what their behaviour calls for',
    timeoutMs: 20_000,
    *run(probe) {
      const names = probe.random.shuffled(MIXED).slice(0, 3);
      const verdicts = yield* probe.bots(['sound', ...names], (_, violate) => fromRobots(violate));
      const failure = verdicts.find(({ ok }) => !ok);
      if (failure) throw new Mismatch('a finished trip', `a robot that ${failure.text}`);
    },
  })),
];

/** The referee at the robots' end, where times are only rough. */
function fromRobots(violate: Violate): Judge {
  const referees = new Map<string, Referee>();
  return {
    see(entry) {
      if (entry.type === 'open') {
        const foul: Violate = (invariant, detail) => violate(invariant, `${entry.host} ${detail}`);
        referees.set(entry.link, new Referee({ slackMs: 700, mayPass: true }, foul, entry.t));
      } else if (entry.type === 'sent') {
        referees.get(entry.link)?.robotSent(entry.bytes, entry.t);
      } else if (entry.type === 'read') {
        referees.get(entry.link)?.serverSent(entry.bytes, entry.t);
      } else if (entry.type === 'close' && entry.by === 'peer') {
        referees.get(entry.link)?.serverClosed(entry.t);
      }
    },
  };
}
