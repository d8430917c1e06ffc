import type { Command } from 'commander';
import { store } from '../actors/files.js';
import type { WorldModule } from '../bots/world-module.js';
import { InputError } from '../lab/input-error.js';
import { PERSON, withPerson } from '../lab/person.js';
import { LiveRun } from '../lab/run/live.js';
import { loadSide } from '../lab/run/online.js';
import { botAddresses } from '../lab/run/socket-environment.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { planRun } from '../lab/scenario/plan.js';
import { Playing } from '../ui/dashboard/playing.js';
import { present, terminal } from '../ui/dashboard/terminal.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import { copiesIn, prepareFolder } from './files.js';
import { addressFrom, examples, option, scenarioFrom, type ScenarioOptions } from './options.js';
import { watchLive } from './watch.js';

interface Options extends ScenarioOptions {
  readonly name: string;
  readonly scenario?: string;
  readonly seed?: number;
  readonly out?: string;
}

const LONGEST_GAME = '24h';

export function define(program: Command): void {
  program
    .command('play')
    .description('play yourself: against bots, or online')
    .argument('<world>')
    .argument('[host:port]', 'a server to play on')
    .option('--name <name>', 'your name in the game', 'you')
    .option('--scenario <scenario>', 'the local game to join')
    .addOption(option.seed())
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.out())
    .addHelpText('after', examples('play robot-world', 'play labyrinth 127.0.0.1:4444 --name Ada'))
    .action(run);
}

async function run(name: string, target: string | undefined, options: Options): Promise<void> {
  const worldModule = withPerson(await loadWorld(name));
  const screen = terminal();
  if (!screen) throw new InputError('play needs a terminal');
  await (target === undefined
    ? locally(worldModule, screen, options)
    : online(worldModule, target, screen, options));
}

async function locally(
  worldModule: WorldModule,
  screen: NodeJS.WriteStream,
  options: Options,
): Promise<void> {
  const loaded = await scenarioFrom(
    options.scenario ?? worldModule.player?.scenario ?? worldModule.world.name,
    options,
  );
  if (loaded.scenario.world !== worldModule.world.name)
    throw new InputError(`${loaded.name} is a scenario of ${loaded.scenario.world}`);
  const bots = [{ bot: PERSON, name: options.name }, ...(loaded.scenario.bots ?? [])];
  const scenario = { ...loaded.scenario, bots, limit: LONGEST_GAME, pace: 1 };
  const timeline = new Timeline(
    planRun({ ...loaded, worldModule, scenario }, options.seed ?? 1, { recovers: false }),
  );
  const folder = options.out === undefined ? undefined : copiesIn(options.out);
  timeline.run?.entry$.subscribe((entry) => {
    if (folder && entry.type === 'file' && entry.host === options.name && entry.bytes)
      store(folder, entry.name, entry.bytes);
  });
  process.exitCode =
    (await present(new Playing(timeline, options.name), screen)) === 'quit' ? 0 : 130;
}

async function online(
  worldModule: WorldModule,
  target: string,
  screen: NodeJS.WriteStream,
  options: Options,
): Promise<void> {
  const { world } = worldModule;
  const server = await addressFrom(world, target);
  const side = {
    settings: parseAssignments(world, options.set ?? []),
    bots: [{ bot: PERSON, name: options.name }],
  };
  const plan = planRun(loadSide(worldModule, side, [server]), options.seed ?? 1);
  const live = LiveRun.online(
    plan,
    botAddresses(plan, server),
    options.out === undefined ? '.' : prepareFolder(options.out),
  );
  await watchLive(live, screen, (show) => new Playing(show, options.name));
}
