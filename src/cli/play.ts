import { randomInt } from 'node:crypto';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { firstValueFrom, Subject, type Observable } from 'rxjs';
import { store } from '../actors/files.js';
import type { Address } from '../actors/network.js';
import type { WorldModule } from '../bots/world-module.js';
import { InputError } from '../lab/input-error.js';
import { claimName } from '../lab/name-lock.js';
import { defaultName, PERSON, withPerson } from '../lab/person.js';
import { LiveRun } from '../lab/run/live.js';
import { loadSide } from '../lab/run/online.js';
import { botAddresses } from '../lab/run/socket-environment.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { planRun } from '../lab/scenario/plan.js';
import { DiskFiles } from '../net/sockets/files.js';
import { reasonOf } from '../net/sockets/reasons.js';
import { Playing } from '../ui/dashboard/playing.js';
import { Rounds } from '../ui/dashboard/rounds.js';
import { LiveShow, type Show } from '../ui/dashboard/show.js';
import { present, terminal } from '../ui/dashboard/terminal.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import type { View } from '../ui/dashboard/view.js';
import type { Span } from '../worlds/scene.js';
import { folderFor } from './files.js';
import { runLive } from './live.js';
import {
  addressFrom,
  examples,
  option,
  scenarioFrom,
  worldArgument,
  type ScenarioOptions,
} from './options.js';
import { failLater, log, text } from './output.js';

interface Options extends ScenarioOptions {
  readonly name?: string;
  readonly scenario?: string;
  readonly difficulty?: (typeof LEVELS)[number];
  readonly seed?: number;
  readonly out?: string;
}

const LONGEST_GAME = '24h';
const LEVELS = ['easy', 'normal', 'hard'] as const;
/** Short enough to type again. */
const FRESH_SEEDS = 1_000_000;

export function define(program: Command): void {
  program
    .command('play')
    .description('play a game or chat in the terminal, with bots or online')
    .addArgument(worldArgument())
    .argument('[host:port]', 'a server to play on')
    .option('--name <name>', 'your name (default: your login name)', personName)
    .addOption(
      new Option('--difficulty <level>', 'how strong the bots of a local game are')
        .choices(LEVELS)
        .conflicts('scenario'),
    )
    .option('--scenario <scenario>', 'the scenario of a local game')
    .addOption(option.seed())
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.out())
    .addHelpText('after', examples('play robot-world', 'play labyrinth 127.0.0.1:4444 --name Ada'))
    .action(run);
}

function personName(name: string): string {
  if (/^[a-z][\w-]{0,31}$/i.test(name) && name !== 'server') return name;
  throw new InvalidArgumentError(
    'Expected a Latin letter and then up to 31 letters, digits, - or _, and not "server".',
  );
}

async function run(name: string, target: string | undefined, options: Options): Promise<void> {
  const worldModule = withPerson(await loadWorld(name), options.name === undefined);
  const screen = terminal();
  if (!screen) throw new InputError('play needs a terminal');
  await (target === undefined
    ? locally(worldModule, screen, options)
    : online(worldModule, target, screen, options));
}

/** A world with a goal is a game, which is played in rounds. */
function viewFor(
  { player }: WorldModule,
  name: string,
  start: (round: number) => Show,
  news$: Observable<Span>,
): View {
  if (player?.goal) return new Rounds(name, start);
  const playing = new Playing(start(1), name);
  news$.subscribe((news) => playing.tell(news));
  return playing;
}

function saved(folder: string, name: string, sizeBytes: number): Span {
  return { text: `saved ${sizeBytes} bytes as ${resolve(folder, name)}`, tone: 'good' };
}

/** Copies a file out of a local game, and says what became of it. */
function save(folder: string, name: string, bytes: Uint8Array): Span {
  try {
    return saved(folder, store(new DiskFiles(folder), name, bytes), bytes.length);
  } catch (error) {
    const text = `cannot save ${resolve(folder, name)}: ${reasonOf(error)}`;
    failLater(text);
    return { text, tone: 'bad' };
  }
}

function scenarioFor({ world, player }: WorldModule, { scenario, difficulty }: Options): string {
  if (difficulty && !player?.difficulties)
    throw new InputError(`${world.name} has no levels of difficulty`);
  const level =
    difficulty && difficulty !== 'normal' ? player?.difficulties?.[difficulty] : undefined;
  return scenario ?? level ?? player?.scenario ?? world.name;
}

async function locally(
  worldModule: WorldModule,
  screen: NodeJS.WriteStream,
  options: Options,
): Promise<void> {
  const { name = defaultName(), seed = worldModule.player?.goal ? randomInt(1, FRESH_SEEDS) : 1 } =
    options;
  const loaded = await scenarioFrom(scenarioFor(worldModule, options), options);
  if (loaded.scenario.world !== worldModule.world.name)
    throw new InputError(
      `${loaded.name} is a scenario of ${loaded.scenario.world}, not of ${worldModule.world.name}`,
    );
  const bots = [{ bot: PERSON, name }, ...(loaded.scenario.bots ?? [])];
  const scenario = { ...loaded.scenario, bots, limit: LONGEST_GAME, pace: 1 };
  const folder = folderFor(options.out);
  const news$ = new Subject<Span>();
  let timeline: Timeline | undefined;
  const start = (round: number): Timeline => {
    timeline?.close();
    timeline = new Timeline(
      planRun({ ...loaded, worldModule, scenario }, seed + round - 1, { recovers: false }),
    );
    timeline.run?.entry$.subscribe((entry) => {
      if (entry.type === 'file' && entry.host === name && entry.bytes)
        news$.next(save(folder, entry.name, entry.bytes));
    });
    return timeline;
  };
  process.exitCode =
    (await present(viewFor(worldModule, name, start, news$), screen)) === 'quit' ? 0 : 130;
}

/** Two people may have one login name, and must be told apart. */
function nameOnline({ world, player }: WorldModule, server: Address): string {
  const login = defaultName().slice(0, 30);
  return player?.goal
    ? `${login}${randomInt(10, 100)}`
    : claimName(login, `${world.name}-${server.port}`);
}

async function online(
  worldModule: WorldModule,
  target: string,
  screen: NodeJS.WriteStream,
  options: Options,
): Promise<void> {
  const { world } = worldModule;
  const { seed = 1, set = [] } = options;
  const local = (['difficulty', 'scenario', 'net', 'count'] as const).find(
    (each) => options[each] !== undefined,
  );
  if (local) log(text(`--${local} is for a local game, and does nothing online`, 'warn'));
  const server = await addressFrom(world, target);
  const name = options.name ?? nameOnline(worldModule, server);
  const side = { settings: parseAssignments(world, set), bots: [{ bot: PERSON, name }] };
  const out = folderFor(options.out);
  let current: { live: LiveRun; running: Promise<boolean> } | undefined;
  const news$ = new Subject<Span>();
  const broken$ = new Subject<void>();
  const start = (round: number): Show => {
    current?.live.stop();
    const plan = planRun(loadSide(worldModule, side, [server]), seed + round - 1);
    const live = LiveRun.online(plan, botAddresses(plan, server), out);
    const show = new LiveShow(live);
    live.run.entry$.subscribe(
      (entry) => entry.type === 'file' && news$.next(saved(out, entry.name, entry.size)),
    );
    const running = runLive(live);
    // A signal closes the screen. So does a refused connection, but only in the first round, when
    // there is no score to lose.
    running.then(
      (signalled) => signalled && broken$.next(),
      (error: unknown) => round === 1 && broken$.error(error),
    );
    current = { live, running: round === 1 ? running : running.catch(() => false) };
    return show;
  };
  const until = firstValueFrom(broken$);
  // It may fail before the screen is there to wait for it.
  until.catch(() => undefined);
  try {
    const how = await present(viewFor(worldModule, name, start, news$), screen, until);
    process.exitCode = how === 'quit' ? 0 : 130;
  } finally {
    current?.live.stop();
    await current?.running;
  }
}
