// What the bots send that never look where they go. They are there to try a server, not to win.
import type { Random } from '../../../actors/random.js';
import { MAX_REQUEST_BYTES } from '../../../worlds/robot-world/codec/index.js';
import type { Action, Request } from '../../../worlds/robot-world/codec/messages.js';
import { MAX_NAME_LENGTH } from '../../../worlds/robot-world/codec/requests.js';
import { MAX_ROBOTS_EACH } from '../../../worlds/robot-world/server/state.js';
import { radiusOf, type Settings } from '../../../worlds/robot-world/settings/index.js';
import type { Burst, Line } from '../client/reciter.js';

export interface ScriptInput {
  readonly name: string;
  /** The names of all the bots in the run. */
  readonly others: readonly string[];
  readonly settings: Settings;
  readonly random: Random;
}

export type Script = (input: ScriptInput) => Burst[];

const BURSTS = 24;
const VOLLEYS = 3;
const VOLLEY_ROBOTS = 20;
const SALVO_ROBOTS = 100;

const times = <T>(count: number, make: (n: number) => T): T[] =>
  Array.from({ length: count }, (_, n) => make(n));

/** The first has the bot's own name. */
const namesOf = (name: string, count: number): string[] =>
  times(count, (n) => (n === 0 ? name : `${name}/${n + 1}`));

function launch(robot: string, random: Random): Request {
  const [shields, shots] = [random.pick([0, 1, 3, 4, 9]), random.pick([0, 0, 0, 1, 2, 3, 4, 5, 9])];
  return { type: 'launch', robot, kind: 'blind', shields, shots };
}

export function anyAction(random: Random): Action {
  return random.pick<Action>([
    { type: 'forward', steps: random.pick([1, 2, 3, 1e9]) },
    { type: random.pick(['forward', 'back']), steps: random.int(0, 4) },
    { type: 'turn', side: random.pick(['left', 'right']) },
    { type: 'fire' },
    { type: random.pick(['repair', 'reload', 'mine', 'mine']) },
  ]);
}

function order(robot: string, random: Random): Request {
  if (random.chance(0.2)) return { type: random.pick(['look', 'state']), robot };
  return { ...anyAction(random), robot };
}

/** It cannot know which of its robots live, so it often launches them again. */
export const reckless: Script = ({ name, settings, random }) => {
  const robots = namesOf(name, random.int(1, 3));
  return times(BURSTS, (n) => {
    const robot = random.pick(robots);
    const orders = times(random.int(1, 3), () => order(robot, random));
    return {
      lines: n === 0 || random.chance(0.4) ? [launch(robot, random), ...orders] : orders,
      pauseMs: random.int(1, settings.think),
    };
  });
};

/** Launches one robot more than there can be room for, has them fire, and commands some. */
export const swarm: Script = ({ name, settings, random }) => {
  const cells = (2 * radiusOf(settings) + 1) ** 2;
  const robots = namesOf(name, Math.min(cells, MAX_ROBOTS_EACH) + 1);
  const volley = (): Line[] => robots.slice(0, VOLLEY_ROBOTS).map((robot) => order(robot, random));
  // In a full world, some shot has an obstacle or a pit between it and a robot.
  const salvo = robots.slice(0, SALVO_ROBOTS).map((robot): Line => ({ type: 'fire', robot }));
  return [robots.map((robot) => launch(robot, random)), salvo, ...times(VOLLEYS, volley)].map(
    (lines) => ({
      lines,
      pauseMs: settings.think,
    }),
  );
};

/** Speaks shortly before it would be dropped, with a robot or without, and at last not at all. */
export const idler: Script = ({ name, settings: { idleLimit }, random }) => {
  const first = random.chance(0.7) ? [launch(name, random)] : [];
  return [
    { lines: first, pauseMs: Math.ceil(0.7 * idleLimit) },
    { lines: [order(name, random)], pauseMs: 2 * idleLimit },
  ];
};

const COUNTS = [0, 2, '1', ' 3 ', '10'];
const NO_COUNTS = [-1, '-1', 1.5, '1.5', '1e1', '0x1', '1 ft', '', ' ', null, true, [1], {}];

/** Arguments that are right, or nearly so, in any of the ways that clients write them. */
function argumentsFor(command: string, random: Random): unknown {
  const count = (): unknown => random.pick<unknown>(random.chance(0.5) ? COUNTS : NO_COUNTS);
  const kind = random.pick(['tank', 'tank', 'tank', 7]);
  const fitting: Record<string, unknown[]> = {
    launch: random.pick([[kind], [kind, count(), 2], [kind, 2, count()]]),
    forward: [count()],
    back: [count()],
    turn: [random.pick(['left', 'right', 'LEFT', 'up'])],
  };
  const values = fitting[command] ?? [];
  return random.pick<() => unknown>([
    () => values,
    () => values,
    () => values,
    () => values.slice(0, -1),
    () => [...values, random.pick(['', 1, null])],
    () => ['', ...values],
    () => ['', ''],
    () => values.join(random.pick([' ', ', '])),
    () => JSON.stringify(values),
    () => (random.chance(0.25) ? undefined : random.pick([null, 3, {}])),
  ])();
}

const COMMANDS = ['launch', 'launch', 'forward', 'back', 'turn', 'look', 'state', 'fire', 'reload'];
const NO_COMMANDS = ['LOOK', 'dance', '', 'turn left', 7];
const NO_REQUESTS = ['', 'null', '7', '[]', '{}', '"look"', '{"robot":', 'look'];

function rudeLine({ name, others, random }: ScriptInput): string {
  if (random.chance(0.05)) return random.pick(NO_REQUESTS);
  const strange = [
    name.toUpperCase(),
    random.pick(others),
    name.padEnd(MAX_NAME_LENGTH + random.int(0, 1), '~'),
    random.pick(['', ' ', 7]),
  ];
  const robot = random.chance(0.3) ? random.pick(strange) : name;
  const command = random.pick<string | number>(random.chance(0.1) ? NO_COMMANDS : COMMANDS);
  const json = JSON.stringify({ robot, command, arguments: argumentsFor(String(command), random) });
  // Some libraries begin their output with a byte order mark.
  return random.pick(['', '', '', ' ', '\uFEFF']) + json + random.pick(['', '', '\r', ' ']);
}

/** Sends wrong and odd lines, and ends with two of about the greatest length. */
export const vandal: Script = (input) => {
  const { name, settings, random } = input;
  const garbled = (text: string): Line => ({ type: 'garbled', text });
  const rude = (): Line[] => times(3, () => garbled(rudeLine(input)));
  const long = [-1, 0].map((more) => garbled(rudeLine(input).padEnd(MAX_REQUEST_BYTES + more)));
  const first = [name, random.pick(input.others)].map((robot) => launch(robot, random));
  return [first, ...times(BURSTS, rude), long].map((lines) => ({
    lines,
    pauseMs: random.int(1, settings.think),
  }));
};
