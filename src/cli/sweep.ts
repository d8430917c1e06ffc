import { InvalidArgumentError, type Command } from 'commander';
import { InputError } from '../lab/input-error.js';
import { isExact } from '../lab/programs/cast.js';
import { planRun, type Loaded } from '../lab/scenario/plan.js';
import { localPool, Stalled, threadPool, type Pool } from '../lab/sweep/pool.js';
import { summaryOf } from '../lab/sweep/summary.js';
import {
  RUN_TIMEOUT_MS,
  shardOf,
  sweep as sweepSeeds,
  type SeedRange,
  type Sweeping,
} from '../lab/sweep/sweep.js';
import type { Tally } from '../lab/sweep/tally.js';
import { counted } from '../worlds/engines/words.js';
import {
  examples,
  interruption,
  option,
  scenarioFrom,
  scenarioWords,
  time,
  type ScenarioOptions,
} from './options.js';
import { commandLine, failLater, print, printJson, progress, status, text } from './output.js';
import { pageFor } from './page.js';
import { shrinkAll } from './shrinking.js';
import {
  coverageLines,
  divergenceLines,
  failureLines,
  outcomeLines,
  warningLines,
} from './sweep-report.js';

interface Options extends ScenarioOptions {
  readonly seeds: SeedRange;
  readonly jobs: number;
  readonly shard?: readonly [number, number];
  readonly queue?: string;
  readonly timeout: number;
  readonly shrink: boolean;
  readonly missed?: boolean;
  readonly out: string;
  readonly html?: string;
  readonly json?: boolean;
}

function shard(written: string): [number, number] {
  const [index = 0, count = 0] = /^\d{1,6}\/\d{1,6}$/.test(written)
    ? written.split('/').map(Number)
    : [];
  if (index < 1 || index > count)
    throw new InvalidArgumentError('Expected I/N, such as 1/4, with I from 1 to N.');
  return [index, count];
}

export function define(program: Command): void {
  program
    .command('sweep')
    .description('run a scenario with many seeds, and cut a failure down to its cause')
    .argument('<scenario>', 'a bundled scenario, or a YAML or JSON file')
    .addOption(option.seeds('1..100'))
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.entrant())
    .addOption(option.server())
    .addOption(option.client())
    .addOption(option.jobs())
    .option('--shard <I/N>', 'run only the Ith of N parts of the range', shard)
    .option(
      '--queue <url>',
      'hand the runs to workers through this Redis; env:NAME reads the URL from that variable',
    )
    .addOption(
      program
        .createOption('--timeout <time>', 'the most real time that one run may take')
        .argParser(time)
        .default(RUN_TIMEOUT_MS, '60s'),
    )
    .option('--out <dir>', 'the folder for the scenarios that failures are cut down to', 'failures')
    .option('--no-shrink', 'report failures without cutting them down')
    .option('--missed', 'list every state machine transition that no run took')
    .addOption(option.html())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples(
        'sweep psi-stress --seeds 1..1000',
        'sweep flaws/naive-robot --net hostile',
        "sweep psi --server './server.mjs {port}' --net hostile",
      ),
    )
    .action(run);
}

async function run(name: string, options: Options, command: Command): Promise<void> {
  const loaded = await scenarioFrom(name, options);
  const range = options.shard ? shardOf(options.seeds, ...options.shard) : options.seeds;
  const { netName } = planRun(loaded, range.from);
  const page = await pageFor(options);
  const signal = interruption();
  const again = (seed: number): string =>
    commandLine(['sim', ...scenarioWords(name, options), '--seed', seed]);
  const jobs = command.getOptionValueSource('jobs') === 'default' ? undefined : options.jobs;
  let lost: string | undefined;
  const tally = await runRange(loaded, range, await poolFor(loaded, options, jobs), {
    timeoutMs: options.timeout,
    signal,
    onLost: ({ message }) => (lost = message),
  }).catch((error: unknown) => {
    throw error instanceof Stalled
      ? new InputError(`${error.message}; \`${again(error.seed)}\` shows where`)
      : error;
  });
  const interrupted = signal.aborted || lost !== undefined;
  if (lost) failLater(lost);
  const firsts = tally.firstFailures();
  const shrunk = options.shrink && !lost ? await shrinkAll(loaded, firsts, options, signal) : [];

  const summary = summaryOf(loaded, tally);
  const { failed, coverage, sometimes } = summary;
  process.exitCode = interrupted ? 130 : Number(failed > 0);
  page?.save(({ sweepPage }) => {
    const words = [
      'sweep',
      ...scenarioWords(name, options),
      '--seeds',
      `${range.from}..${range.to}`,
    ];
    return sweepPage({
      loaded,
      range,
      tally,
      shrunk,
      interrupted,
      again,
      command: commandLine(words),
    });
  });
  if (options.json) {
    const failures = summary.failures.map((each) => ({ ...each, command: again(each.seed) }));
    return printJson({ ...summary, ok: summary.ok && !lost, failures, interrupted, shrunk });
  }
  print([
    text(`${name}, seeds ${range.from}..${range.to}, ${netName} network`, 'accent'),
    ...outcomeLines(tally),
    ...coverageLines(coverage, sometimes, options.missed),
    ...warningLines(tally),
    ...divergenceLines(summary),
    ...firsts.flatMap((first) =>
      failureLines(
        tally,
        first,
        again(first.seed),
        shrunk.find(({ invariant }) => invariant === first.invariant),
        isExact(loaded.worldModule),
      ),
    ),
    [],
    ...(interrupted
      ? [text(`Interrupted: these are the runs before seed ${range.from + tally.runs}`, 'warn')]
      : []),
    text(
      `${counted(tally.runs, 'run')}, ${failed} failed, digest ${tally.digest()}`,
      failed > 0 || lost ? 'bad' : 'good',
    ),
  ]);
}

async function poolFor(loaded: Loaded, options: Options, jobs: number | undefined): Promise<Pool> {
  if (options.queue === undefined)
    return isExact(loaded.worldModule)
      ? threadPool(options.jobs, options)
      : localPool(loaded, jobs);
  const pool = await (await import('../lab/queue/pool.js')).queuePool(options.queue, options);
  status(text('waiting for a worker', 'dim'));
  return pool;
}

async function runRange(
  loaded: Loaded,
  range: SeedRange,
  pool: Pool,
  sweeping: Sweeping,
): Promise<Tally> {
  const show = progress(range.to - range.from + 1);
  try {
    const onProgress = ({ runs, failedRuns }: Tally): void => show(runs, failedRuns);
    return await sweepSeeds(loaded, range, pool, { ...sweeping, onProgress });
  } finally {
    status();
    await pool.close();
  }
}
