import type { Command } from 'commander';
import type { Verdict } from '../actors/journal.js';
import type { Address } from '../actors/network.js';
import type { WorldModule } from '../bots/world-module.js';
import { enter, loadEntrants } from '../lab/arena/entrants.js';
import { InputError } from '../lab/input-error.js';
import { verdictsOf } from '../lab/run/bot-verdicts.js';
import { LiveRun } from '../lab/run/live.js';
import { loadSide } from '../lab/run/online.js';
import { botAddresses } from '../lab/run/socket-environment.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { planRun, type Loaded } from '../lab/scenario/plan.js';
import { drawPanel } from '../ui/scene.js';
import { folderFor, tracing } from './files.js';
import { logEntries, runLive } from './live.js';
import {
  addressFrom,
  examples,
  option,
  repeated,
  time,
  worldArgument,
  type SharedOptions,
} from './options.js';
import { columns, print, printJson, status, text } from './output.js';
import { screenFor, watchLive } from './watch.js';

interface Options extends SharedOptions {
  readonly bot?: string[];
  readonly limit?: number;
}

const PROGRESS_MS = 100;
const SHOWN_SUCCESSES = 20;

export function define(program: Command): void {
  program
    .command('bot')
    .description('run bots against a real server')
    .addArgument(worldArgument())
    .argument('<host:port>', 'the address of the server')
    .argument('[file]', 'a file to send, in worlds that send files')
    .option(
      '--bot <kind>',
      "the kind of bot to run; may be repeated (default: the world's first)",
      repeated,
    )
    .addOption(option.count())
    .option('--limit <time>', 'stop after this long, such as 30s', time)
    .addOption(option.entrant())
    .addOption(option.set())
    .addOption(option.seed())
    .addOption(option.out())
    .addOption(option.trace())
    .addOption(option.watch())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples(
        'bot psi 127.0.0.1:3999',
        'bot psi localhost:3999 --bot sound --bot recharger --count 10',
      ),
    )
    .action(run);
}

async function run(
  name: string,
  target: string,
  file: string | undefined,
  options: Options,
): Promise<void> {
  const worldModule = await loadWorld(name);
  const server = await addressFrom(worldModule.world, target);
  const plan = planRun(await loadBots(worldModule, server, file, options), options.seed ?? 1);
  const out = folderFor(options.out);
  const live = LiveRun.online(plan, botAddresses(plan, server), out);
  if (options.limit) live.run.environment.clock.after(options.limit, () => live.stop());
  const verdictOf = verdictsOf(live.run);
  const screen = screenFor(options);
  await tracing(live.run, options.trace, 'bot', () =>
    screen ? watchLive(live, screen) : runPlainly(live),
  );
  report(live, verdictOf, options);
}

async function loadBots(
  worldModule: WorldModule,
  server: Address,
  file: string | undefined,
  options: Options,
): Promise<Loaded> {
  const { world } = worldModule;
  const settings = parseAssignments(world, options.set ?? []);
  if (file !== undefined) {
    if (!world.fileSetting) throw new InputError(`the bots of ${world.name} send no files`);
    settings[world.fileSetting] = file;
  }
  const entrants = await loadEntrants(worldModule, options.entrant ?? []);
  if (entrants.length > 0 && worldModule.arena?.seat === 'server') {
    throw new InputError(
      `in ${world.name} an entrant takes the server's place: use serve ${world.name} --entrant`,
    );
  }
  const named = [...(options.bot ?? []), ...entrants.map((entrant) => entrant.name)];
  const kinds = named.length > 0 ? named : Object.keys(worldModule.bots).slice(0, 1);
  const { count = kinds.length } = options;
  const bots = kinds.map((bot, n) => ({ bot, count: Math.ceil((count - n) / kinds.length) }));
  return enter(loadSide(worldModule, { settings, bots }, [server]), entrants);
}

/** Runs without the dashboard. It prints the log, and on a terminal the scene's first progress bar. */
async function runPlainly(live: LiveRun): Promise<void> {
  const { reporter } = live.watch();
  const draw = (): void => {
    const bars = reporter.scene(undefined, live.nowMs).find(({ kind }) => kind === 'bars');
    const size = { width: columns(process.stderr) - 1, height: 1 };
    if (bars) status(drawPanel({ ...bars, title: undefined }, size, false)[0]);
  };
  const progress = process.stderr.isTTY ? setInterval(draw, PROGRESS_MS) : undefined;
  logEntries(live.run);
  try {
    if (await runLive(live)) process.exitCode = 130;
  } finally {
    clearInterval(progress);
    status();
  }
}

function report(live: LiveRun, verdictOf: (bot: string) => Verdict, { json }: Options): void {
  const { roles, seed } = live.plan;
  const { world } = live.plan.worldModule;
  const bots = roles.map(({ name }) => ({ name, ...verdictOf(name) }));
  const failed = bots.filter(({ ok }) => !ok);
  process.exitCode ??= Number(failed.length > 0);
  if (json) {
    const outcome = live.watch().reporter.outcome();
    return printJson({ world: world.name, seed, ok: failed.length === 0, bots, outcome });
  }
  const shown = bots.length > SHOWN_SUCCESSES ? failed : bots;
  print(
    shown.map(({ name, ok, text: said }) =>
      text(`${ok ? '✓' : '✗'} ${name} ${said}`, ok ? 'good' : 'bad'),
    ),
  );
  if (bots.length > 1)
    print([text(`${bots.length - failed.length} of ${bots.length} bots did their job`)]);
}
