import { InvalidArgumentError, type Command } from 'commander';
import { planRun, type Loaded } from '../lab/scenario/plan.js';
import { coverageOf } from '../lab/sweep/coverage.js';
import { threadPool } from '../lab/sweep/pool.js';
import { shardOf, sweep as sweepSeeds, type SeedRange } from '../lab/sweep/sweep.js';
import type { Tally } from '../lab/sweep/tally.js';
import {
  examples,
  interruption,
  option,
  scenarioFrom,
  scenarioWords,
  time,
  type ScenarioOptions,
} from './options.js';
import { commandLine, print, printJson, progress, status, text } from './output.js';
import { shrinkAll } from './shrinking.js';
import { coverageLines, failureLines, outcomeLines, warningLines } from './sweep-report.js';

interface Options extends ScenarioOptions {
  readonly seeds: SeedRange;
  readonly jobs: number;
  readonly shard?: readonly [number, number];
  readonly queue?: string;
  readonly timeout: number;
  readonly shrink: boolean;
  readonly missed?: boolean;
  readonly out: string;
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
    .description('run many seeds, and shrink the failures')
    .argument('<scenario>', 'a bundled scenario, or a YAML or JSON file')
    .addOption(option.seeds('1..100'))
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.entrant())
    .addOption(option.jobs())
    .option('--shard <I/N>', 'run only the Ith of N parts of the range', shard)
    .option('--queue <url>', 'hand the runs to the workers of this Redis')
    .addOption(
      program
        .createOption('--timeout <time>', 'real time for one run')
        .argParser(time)
        .default(60_000, '60s'),
    )
    .option('--out <dir>', 'the folder for shrunk scenarios', 'failures')
    .option('--no-shrink', 'only report failures')
    .option('--missed', 'list every transition that no run took')
    .addOption(option.json())
    .addHelpText(
      'after',
      examples('sweep psi-stress --seeds 1..1000', 'sweep flaws/naive-robot --net hostile'),
    )
    .action(run);
}

async function run(name: string, options: Options): Promise<void> {
  const loaded = await scenarioFrom(name, options);
  const range = options.shard ? shardOf(options.seeds, ...options.shard) : options.seeds;
  const { netName } = planRun(loaded, range.from);
  const signal = interruption();
  const tally = await runRange(loaded, range, options, signal);
  const interrupted = signal.aborted;
  const again = (seed: number): string =>
    commandLine(['sim', ...scenarioWords(name, options), '--seed', seed]);
  const firsts = [...tally.failed.keys()].flatMap(
    (invariant) => tally.failures.find((each) => each.invariant === invariant) ?? [],
  );
  const shrunk = options.shrink ? await shrinkAll(loaded, firsts, options, signal) : [];

  const coverage = coverageOf(loaded.worldModule, tally.taken);
  const sometimes = (loaded.worldModule.world.sometimes ?? []).map((what) => ({
    what,
    runs: tally.happened.get(what) ?? 0,
  }));
  const failed = tally.failedRuns;
  process.exitCode = interrupted ? 130 : Number(failed > 0);
  if (options.json) {
    const failures = tally.failures.map((failure) => ({
      ...failure,
      command: again(failure.seed),
    }));
    const { runs } = tally;
    return printJson({
      scenario: name,
      ok: failed === 0,
      runs,
      failed,
      failures,
      digest: tally.digest(),
      interrupted,
      outcomes: tally.outcomes(),
      shrunk,
      coverage,
      sometimes,
      warnings: [...tally.warnings].map(([warning, runs]) => ({ warning, runs })),
    });
  }
  print([
    text(`${name}, seeds ${range.from}..${range.to}, ${netName} network`, 'accent'),
    ...outcomeLines(tally),
    ...coverageLines(coverage, sometimes, options.missed),
    ...warningLines(tally),
    ...firsts.flatMap((first) =>
      failureLines(
        tally,
        first,
        again(first.seed),
        shrunk.find(({ invariant }) => invariant === first.invariant),
      ),
    ),
    [],
    ...(interrupted
      ? [text(`Interrupted: these are the runs before seed ${range.from + tally.runs}`, 'warn')]
      : []),
    text(
      `${tally.runs} runs, ${failed} failed, digest ${tally.digest()}`,
      failed > 0 ? 'bad' : 'good',
    ),
  ]);
}

async function runRange(
  loaded: Loaded,
  range: SeedRange,
  options: Options,
  signal: AbortSignal,
): Promise<Tally> {
  const pool = options.queue
    ? await (await import('../lab/sweep/queue.js')).queuePool(options.queue)
    : await threadPool(options.jobs, options.entrant);
  const show = progress(range.to - range.from + 1);
  if (options.queue) status(text('waiting for a worker', 'dim'));
  try {
    const onProgress = ({ runs, failedRuns }: Tally): void => show(runs, failedRuns);
    return await sweepSeeds(loaded, range, pool, {
      timeoutMs: options.timeout,
      signal,
      onProgress,
    });
  } finally {
    status();
    await pool.close();
  }
}
