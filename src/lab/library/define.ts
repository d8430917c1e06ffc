import * as z from 'zod';
import type { Host } from '../../actors/host.js';
import type { Tagged } from '../../actors/journal.js';
import type { Bot, WorldModule } from '../../bots/world-module.js';
import type { Member, RunInfo } from '../../worlds/checker.js';
import type { Check } from '../../worlds/checking/check.js';
import type { Controls, Program, ProgramConfig, Reporter, World } from '../../worlds/world.js';
import { InputError } from '../input-error.js';
import { plainReporter } from '../plain-reporter.js';
import type { Scenario } from '../scenario/schema.js';

const DEFAULT_PORT = 7000;
const MAX_SERVERS = 1000;

/** How a server or bot begins. It may be an `async` function. */
export type Start<S = object, N extends Tagged = Tagged> = (
  host: Host<N>,
  config: ProgramConfig<S>,
) => Controls | void | Promise<unknown>;

/** A bot: a program that is handed a host and its config, and calls `host.finish` when it is done. */
export function defineBot<S = object, N extends Tagged = Tagged>(start: Start<S, N>): Bot<S, N> {
  return { summary: 'A bot of your own', ...ownProgram(start) };
}

type Optional =
  | 'summary'
  | 'port'
  | 'settings'
  | 'assumes'
  | 'openEnded'
  | 'machines'
  | 'membersFor'
  | 'sometimes'
  | 'invariants'
  | 'dissect'
  | 'describe';

export interface WorldDefinition<S, M extends Tagged, N extends Tagged>
  extends
    Pick<World<S, M, N>, 'name' | 'transport'>,
    Partial<Pick<World<S, M, N>, Optional>>,
    Pick<WorldModule<S, M, N>, 'latecomers' | 'player' | 'arena'> {
  readonly server: Start<S, N>;
  /** How many servers run, as `server-1` and so on. Each has the others as its peers, and a bot all. */
  readonly servers?: number | ((settings: S) => number);
  readonly bots?: Readonly<Record<string, Bot<S, N>>>;
  /** Follows the journal for a scene and an outcome. What it leaves out is filled in. */
  reporter?(runInfo: RunInfo<S>): Partial<Reporter<M, N>>;
  readonly checks?: readonly Check<S>[];
  /** What the world's own name runs. Without it: one bot of each kind. */
  readonly scenario?: Omit<Scenario, 'world'>;
}

/** A world for `--world`, `simulate` and `sweep`. */
export function defineWorld<
  M extends Tagged = Tagged,
  S extends object = object,
  N extends Tagged = Tagged,
>(definition: WorldDefinition<S, M, N>): WorldModule;
export function defineWorld(definition: WorldDefinition<object, Tagged, Tagged>): WorldModule {
  const {
    server,
    servers,
    bots = {},
    checks,
    scenario,
    latecomers,
    player,
    arena,
    ...given
  } = definition;
  const world: World = {
    summary: 'A world of your own',
    port: DEFAULT_PORT,
    settings: z.strictObject({}),
    invariants: () => ({ see: () => undefined }),
    ...(servers !== undefined && { membersFor: withServers(servers) }),
    ...given,
    ...(checks && { checks: () => Promise.resolve(checks) }),
    server: ownProgram(server),
    reporter: (runInfo) => filledIn(definition.reporter?.(runInfo) ?? {}, plainReporter(runInfo)),
  };
  return {
    ...{ world, bots, latecomers, player, arena },
    scenario: { bots: Object.keys(bots).map((bot) => ({ bot })), ...scenario },
  };
}

function ownProgram<S, N extends Tagged>(start: Start<S, N>): Program<S, N> {
  return {
    runtime: 'async',
    start(host, config) {
      const started = start(host, config);
      if (!(started instanceof Promise)) return started;
      started.catch((error: unknown) => host.fail(error));
    },
  };
}

function withServers(servers: number | ((settings: object) => number)): World['membersFor'] {
  return (bots, settings): Member[] => {
    const length = typeof servers === 'number' ? servers : servers(settings);
    if (!Number.isInteger(length) || length < 1 || length > MAX_SERVERS)
      throw new InputError(`a world has from 1 to ${MAX_SERVERS} servers, not ${length}`);
    const names = Array.from({ length }, (_, n) => `server-${n + 1}`);
    return [
      ...names.map((name) => ({ name, peers: names.filter((peer) => peer !== name), settings })),
      ...bots.map((bot) => ({ ...bot, peers: names })),
    ];
  };
}

function filledIn(own: Partial<Reporter>, plain: Reporter): Reporter {
  return {
    see(entry) {
      plain.see(entry);
      own.see?.(entry);
    },
    notable$: own.notable$,
    markOf: own.markOf?.bind(own),
    isOver: own.isOver?.bind(own),
    achieved: own.achieved?.bind(own),
    outcome: () => own.outcome?.() ?? plain.outcome(),
    summary: () => own.summary?.() ?? plain.summary(),
    scene: (...view) => own.scene?.(...view) ?? plain.scene(...view),
  };
}
