import { formatDuration } from '../../actors/duration.js';
import { Random } from '../../actors/random.js';
import type { WorldModule } from '../../bots/world-module.js';
import { conditionsSchema, RANDOM_FAULTS, type Conditions } from '../../net/conditions.js';
import { presetConditions, PRESETS } from '../../net/presets.js';
import type { Member, RunInfo } from '../../worlds/checker.js';
import type { Program, Transport } from '../../worlds/world.js';
import { unknown } from '../input-error.js';
import { isExact, isForeign } from '../programs/cast.js';
import { checkHosts, hostileFaults, lastFaultMs } from './faults.js';
import { recoveryOf } from './progress.js';
import {
  MAX_BOTS,
  scenarioSchema,
  type Fault,
  type ParsedScenario,
  type Scenario,
} from './schema.js';
import { parseSettings } from './settings.js';
import { ScenarioError, validate } from './validate.js';
import { drawing, settled } from './variation.js';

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
  readonly mustSucceed?: boolean | undefined;
  /** The user's strategy that it plays for. If that fails it forfeits, which is no bug of ours. */
  readonly entrant?: string;
}

/** One run, with nothing left to choose. */
export interface Plan {
  readonly entrants: readonly string[];
  readonly name: string;
  readonly seed: number;
  readonly worldModule: WorldModule;
  /** With all that this seed drew written out: settings, bots, conditions and faults. */
  readonly scenario: Scenario;
  /** The preset's name, or `custom`. */
  readonly netName: string;
  readonly settings: object;
  readonly transport: Transport;
  readonly roles: readonly Role[];
  readonly net: Conditions;
  readonly faults: readonly Fault[];
  /** How many of the faults, at the end of the list, the preset drew. */
  readonly drawnFaults: number;
  readonly minimumMs: number;
  readonly limitMs: number;
  readonly pace: number;
  /** What this run leaves out. */
  readonly warnings: readonly string[];
}

/** With `recovers` off, a hostile run ends when its own bots are done, as a game or a match should. */
export function planRun(loaded: Loaded, seed: number, { recovers = true } = {}): Plan {
  const random = new Random(seed);
  const written = settled(loaded.scenario, drawing(random.stream('vary')));
  const plan = planWritten(loaded, written, seed);
  const { netName, roles, limitMs } = plan;
  const preset = PRESETS.find((each) => each === netName);
  if (!preset) return plan;

  const stormMs = Math.floor(limitMs / 2);
  const assumes = loaded.worldModule.world.assumes ?? {};
  const net = presetConditions(preset, random.stream('preset'), assumes, stormMs);
  const drawn =
    preset === 'hostile' ? hostileFaults(random.stream('faults'), roles, assumes, stormMs) : [];
  const scenario = { ...written, net, faults: [...(written.faults ?? []), ...drawn] };
  if (preset !== 'hostile') return { ...plan, scenario, net: conditionsSchema.parse(net) };

  const calmMs = Math.max(stormMs, lastFaultMs(plan.faults, roles));
  const {
    bots = [],
    minimumMs = 0,
    warning,
  } = recovers ? recoveryOf(loaded.worldModule, plan.settings, calmMs, limitMs) : {};
  const recovering = {
    ...scenario,
    bots: [...(written.bots ?? []), ...bots],
    minimum: formatDuration(Math.max(plan.minimumMs, minimumMs)),
  };
  return {
    ...planWritten(loaded, recovering, seed),
    netName,
    drawnFaults: drawn.length,
    warnings: [...plan.warnings, ...(warning ? [warning] : [])],
  };
}

/** A preset's conditions are still to be filled in. */
function planWritten(
  { name, worldModule, entrants = [] }: Loaded,
  scenario: Scenario,
  seed: number,
): Plan {
  const { world } = worldModule;
  const parsed = validate(scenarioSchema, scenario);
  const settings = parseSettings(world, parsed.settings, ['settings']);
  const roles = rolesOf(worldModule, parsed, settings, new Random(seed).stream('cast')).map(
    (role) => {
      const isSeated = worldModule.arena?.seat === 'server' && role.bot === undefined;
      const entrant = isSeated ? entrants[0] : entrants.find((each) => each === role.bot);
      return entrant === undefined ? role : { ...role, entrant };
    },
  );
  checkHosts(parsed.faults, roles);
  const { net, faults, minimum, limit, pace } = parsed;
  return {
    entrants,
    name,
    seed,
    worldModule,
    scenario,
    settings,
    transport: world.transportFor?.(settings) ?? world.transport,
    roles,
    netName: typeof net === 'string' ? net : 'custom',
    net: typeof net === 'string' ? conditionsSchema.parse({}) : net,
    faults,
    drawnFaults: 0,
    minimumMs: minimum,
    limitMs: limit,
    pace,
    warnings: castWarnings(roles),
  };
}

function castWarnings(roles: readonly Role[]): string[] {
  const names = roles.flatMap(({ name, bot, program }) => (!bot && isForeign(program) ? name : []));
  return names.length > 1
    ? [
        `your server runs on ${names.length} hosts (${names[0]} and so on), and none is told of the others`,
      ]
    : [];
}

export function runInfoOf(plan: Plan, real: boolean): RunInfo {
  const isProcess = !isExact(plan.worldModule);
  // Faults are put between a process and its peers, but not between real sockets.
  const hasFaults = !real || isProcess;
  const { settings, roles: members, net, faults, limitMs } = plan;
  const stormy = hasFaults && RANDOM_FAULTS.some((kind) => net[kind] > 0);
  // A fault in one packet has no time of its own, so it is taken to be over when the random faults
  // end.
  const scripted = hasFaults && faults.some(({ link }) => link);
  const calmMs = Math.max(
    lastFaultMs(faults, members),
    stormy || scripted ? (net.until ?? Infinity) : 0,
  );
  return { settings, members, net, calmMs, limitMs, real: real || isProcess };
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
  const byName = new Map(bots.map((bot) => [bot.name, bot]));
  const names = new Set<string>();
  return members.map((member) => {
    if (names.has(member.name))
      throw new ScenarioError(['bots'], `two hosts are named "${member.name}"`);
    names.add(member.name);
    const program =
      (member.bot === undefined ? undefined : worldModule.bots[member.bot]) ?? world.server;
    const { startMs = 0, mustSucceed } = byName.get(member.name) ?? {};
    return { ...member, program, startMs, mustSucceed };
  });
}

function botsOf(
  { world, bots }: WorldModule,
  scenario: ParsedScenario,
  shared: object,
): Omit<Role, 'program'>[] {
  if (scenario.bots.reduce((sum, { count }) => sum + count, 0) > MAX_BOTS) {
    throw new ScenarioError(['bots'], `a run has at most ${MAX_BOTS} bots`);
  }
  const settings = scenario.bots.map(({ bot, settings: own }, index) => {
    if (!Object.hasOwn(bots, bot)) {
      const problem = /^client(-\d+)?$/.test(bot)
        ? `"${bot}" is a program of your own: name it with --client`
        : unknown('bot', bot, Object.keys(bots));
      throw new ScenarioError(['bots', index, 'bot'], problem);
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
    mustSucceed: entry.mustSucceed,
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
