import { Random } from '../../actors/random.js';
import type { WorldModule } from '../../bots/world-module.js';
import { conditionsSchema, RANDOM_FAULTS, type Conditions } from '../../net/conditions.js';
import { presetConditions } from '../../net/presets.js';
import type { Member, RunInfo } from '../../worlds/checker.js';
import type { Program, Transport } from '../../worlds/world.js';
import { unknown } from '../input-error.js';
import { checkHosts, hostileFaults } from './faults.js';
import {
  MAX_BOTS,
  scenarioSchema,
  type Fault,
  type ParsedScenario,
  type Scenario,
} from './schema.js';
import { parseSettings } from './settings.js';
import { ScenarioError, validate } from './validate.js';

export interface Loaded {
  /** What the user called it. */
  readonly name: string;
  readonly scenario: Scenario;
  readonly worldModule: WorldModule;
  /** The names of the users' strategies in it. */
  readonly entrants?: readonly string[];
}

export interface Role extends Member {
  readonly program: Program;
  readonly startMs: number;
  /** The user's strategy that it plays for. If that fails it forfeits, which is no bug of ours. */
  readonly entrant?: string;
}

/** One run, with nothing left to choose. */
export interface Plan {
  readonly entrants: readonly string[];
  readonly name: string;
  readonly seed: number;
  readonly worldModule: WorldModule;
  /** With its preset replaced by the conditions and faults that this seed drew. */
  readonly scenario: Scenario;
  /** The preset's name, or `custom`. */
  readonly netName: string;
  readonly settings: object;
  readonly transport: Transport;
  readonly roles: readonly Role[];
  readonly net: Conditions;
  readonly faults: readonly Fault[];
  readonly limitMs: number;
  readonly pace: number;
}

export function planRun(loaded: Loaded, seed: number): Plan {
  const { name, scenario: written, worldModule, entrants = [] } = loaded;
  const { world } = worldModule;
  const parsed = validate(scenarioSchema, written);
  const random = new Random(seed);
  const settings = parseSettings(world, parsed.settings, ['settings']);
  const roles = rolesOf(worldModule, parsed, settings, random.stream('cast')).map((role) => {
    const isSeated = worldModule.arena?.seat === 'server' && role.bot === undefined;
    const entrant = isSeated ? entrants[0] : entrants.find((each) => each === role.bot);
    return entrant === undefined ? role : { ...role, entrant };
  });
  checkHosts(parsed.faults, roles);
  const transport = world.transportFor?.(settings) ?? world.transport;
  const plan = {
    entrants,
    name,
    seed,
    worldModule,
    settings,
    transport,
    roles,
    limitMs: parsed.limit,
    pace: parsed.pace,
  };
  if (typeof parsed.net !== 'string') {
    return {
      ...plan,
      scenario: written,
      netName: 'custom',
      net: parsed.net,
      faults: parsed.faults,
    };
  }
  const calmMs = Math.floor(parsed.limit / 2);
  const assumes = world.assumes ?? {};
  const net = presetConditions(parsed.net, random.stream('preset'), assumes, calmMs);
  const drawn =
    parsed.net === 'hostile' ? hostileFaults(random.stream('faults'), roles, assumes, calmMs) : [];
  return {
    ...plan,
    scenario: { ...written, net, faults: [...(written.faults ?? []), ...drawn] },
    netName: parsed.net,
    net: conditionsSchema.parse(net),
    faults: [...parsed.faults, ...scenarioSchema.shape.faults.parse(drawn)],
  };
}

export function runInfoOf(plan: Plan, real: boolean): RunInfo {
  const { settings, roles: members, net, faults, limitMs } = plan;
  const stormy = !real && RANDOM_FAULTS.some((kind) => net[kind] > 0);
  const lastFaultMs = faults.reduce(
    (latest, fault) => Math.max(latest, (fault.at ?? 0) + (fault.for ?? 0)),
    0,
  );
  // A fault in one packet has no time of its own, but lies within the storm that it came from.
  const scripted = !real && faults.some(({ link }) => link);
  const calmMs = Math.max(lastFaultMs, stormy || scripted ? (net.until ?? Infinity) : 0);
  return { settings, members, net, calmMs, limitMs, real };
}

function rolesOf(
  worldModule: WorldModule,
  scenario: ParsedScenario,
  settings: object,
  random: Random,
): Role[] {
  const { world } = worldModule;
  const bots = botsOf(worldModule, scenario, settings);
  const members = world.membersFor?.(bots, settings, random) ?? [
    { name: 'server', peers: [], settings },
    ...bots,
  ];
  const starts = new Map(bots.map(({ name, startMs }) => [name, startMs]));
  const names = new Set<string>();
  return members.map((member) => {
    if (names.has(member.name))
      throw new ScenarioError(['bots'], `two hosts are named "${member.name}"`);
    names.add(member.name);
    const program =
      (member.bot === undefined ? undefined : worldModule.bots[member.bot]) ?? world.server;
    return { ...member, program, startMs: starts.get(member.name) ?? 0 };
  });
}

function botsOf(
  { world, bots }: WorldModule,
  scenario: ParsedScenario,
  shared: object,
): (Member & { startMs: number })[] {
  if (scenario.bots.reduce((sum, { count }) => sum + count, 0) > MAX_BOTS) {
    throw new ScenarioError(['bots'], `a run has at most ${MAX_BOTS} bots`);
  }
  const settings = scenario.bots.map(({ bot, settings: own }, index) => {
    if (!Object.hasOwn(bots, bot)) {
      throw new ScenarioError(['bots', index, 'bot'], unknown('bot', bot, Object.keys(bots)));
    }
    return (
      own && parseSettings(world, { ...scenario.settings, ...own }, ['bots', index, 'settings'])
    );
  });
  const peers = ['server'];
  return seatsOf(scenario.bots).map(({ name, startMs, entry, index }) => ({
    name,
    bot: entry.bot,
    peers,
    settings: settings[index] ?? shared,
    startMs,
  }));
}

type BotsEntry = ParsedScenario['bots'][number];

/** Each single bot of a scenario, with its name and the entry that it comes from. */
export function seatsOf(
  entries: readonly BotsEntry[],
): { name: string; startMs: number; entry: BotsEntry; index: number }[] {
  const numbers = new Map<string, number>();
  const numbered = (stem: string): string => {
    numbers.set(stem, (numbers.get(stem) ?? 0) + 1);
    return `${stem}-${numbers.get(stem)}`;
  };
  return entries.flatMap((entry, index) => {
    const { bot, count, name, at, every } = entry;
    return Array.from({ length: count }, (_, n) => ({
      name: name && count === 1 ? name : numbered(name ?? bot),
      startMs: Math.floor(at + n * every),
      entry,
      index,
    }));
  });
}
