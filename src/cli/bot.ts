import type { Command } from 'commander';
import { duration } from '../actors/duration.js';
import { InputError } from '../lab/input-error.js';
import { LiveRun } from '../lab/run/live.js';
import { planBots } from '../lab/run/online.js';
import { botAddresses } from '../lab/run/socket-venue.js';
import { loadWorld } from '../lab/scenario/load.js';
import { parseAssignments } from '../lab/scenario/overrides.js';
import { validate } from '../lab/scenario/validate.js';
import { drawPanel } from '../ui/scene.js';
import { logEntries, prepareFolder, runLive, tracing } from './live.js';
import { addressFrom, examples, option, repeated } from './options.js';
import { columns, print, printJson, status, text } from './output.js';

interface Options {
  readonly bot?: string[];
  readonly count?: number;
  readonly limit?: string;
  readonly set?: string[];
  readonly seed?: number;
  readonly out?: string;
  readonly trace?: string;
  readonly json?: boolean;
}

const PROGRESS_MS = 100;
const SHOWN_SUCCESSES = 20;

export function bot(program: Command): void {
  program
    .command('bot')
    .description('run bots against a real server')
    .argument('<world>')
    .argument('<host:port>')
    .argument('[file]', 'a file to send, in worlds that send files')
    .option('--bot <kind>', "may be repeated (default: the world's first)", repeated)
    .addOption(option.count())
    .option('--limit <time>', 'stop after this long, such as 30s')
    .addOption(option.set())
    .addOption(option.seed())
    .addOption(option.out())
    .addOption(option.trace())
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
  const listing = await loadWorld(name);
  const { world } = listing;
  const server = await addressFrom(world, target);
  const settings = parseAssignments(world, options.set ?? []);
  if (file !== undefined) {
    if (!world.fileSetting) throw new InputError(`the bots of ${world.name} send no files`);
    settings[world.fileSetting] = file;
  }
  const kinds = options.bot ?? Object.keys(listing.bots).slice(0, 1);
  const { count = kinds.length } = options;
  const bots = kinds.map((kind, n) => ({
    bot: kind,
    count: Math.ceil((count - n) / kinds.length),
  }));
  const plan = planBots(listing, { settings, bots }, options.seed ?? 1, server);
  const live = LiveRun.online(
    plan,
    botAddresses(plan, server),
    options.out === undefined ? '.' : prepareFolder(options.out),
  );
  if (options.limit)
    live.run.venue.clock.after(validate(duration, options.limit, ['--limit']), () => live.stop());

  const { spectator } = live.watch();
  let reached = false;
  let refusal: string | undefined;
  live.run.entry$.subscribe((entry) => {
    reached ||= entry.type === 'open' || entry.type === 'read';
    if (entry.type === 'refused') refusal = entry.text;
  });
  logEntries(live.run);
  const progress = setInterval(() => {
    const bars = process.stderr.isTTY
      ? spectator.scene(undefined, live.nowMs).find(({ kind }) => kind === 'bars')
      : undefined;
    if (bars)
      status(
        drawPanel(
          { ...bars, title: undefined },
          { width: columns(process.stderr) - 1, height: 1 },
          false,
        )[0],
      );
  }, PROGRESS_MS).unref();
  const signalled = await tracing(live.run, options.trace, 'bot', () => runLive(live));
  clearInterval(progress);
  status();
  if (refusal && !reached) throw new InputError(refusal);

  const unfinished = { ok: Boolean(world.openEnded), text: 'was stopped' };
  const verdicts = plan.roles.map(({ name }) => ({
    name,
    ...(live.run.verdicts.get(name) ?? unfinished),
  }));
  const failed = verdicts.filter(({ ok }) => !ok);
  process.exitCode = signalled ? 130 : Number(failed.length > 0);
  if (options.json)
    return printJson({
      world: world.name,
      seed: plan.seed,
      ok: failed.length === 0,
      bots: verdicts,
      outcome: spectator.outcome(),
    });
  const shown = verdicts.length > SHOWN_SUCCESSES ? failed : verdicts;
  print(
    shown.map(({ name, ok, text: said }) =>
      text(`${ok ? '✓' : '✗'} ${name} ${said}`, ok ? 'good' : 'bad'),
    ),
  );
  if (verdicts.length > 1)
    print([text(`${verdicts.length - failed.length} of ${verdicts.length} bots did their job`)]);
}
