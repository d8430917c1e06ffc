import type { Command } from 'commander';
import { LiveRun } from '../lab/run/live.js';
import type { Jury } from '../lab/run/jury.js';
import { Simulation } from '../lab/run/simulation.js';
import { planRun, type Plan } from '../lab/scenario/plan.js';
import { DiskFiles } from '../net/sockets/files.js';
import { prepareFolder, runLive, tracing } from './live.js';
import { examples, option, scenarioFrom, scenarioWords, type ScenarioOptions } from './options.js';
import { commandLine, print, printJson, text } from './output.js';
import { reportOf } from './report.js';

interface Options extends ScenarioOptions {
  readonly seed?: number;
  readonly trace?: string;
  readonly out?: string;
  readonly sockets?: boolean;
  readonly json?: boolean;
}

export function sim(program: Command): void {
  program
    .command('sim')
    .description('run one scenario')
    .argument('<scenario>', 'a bundled scenario, or a YAML or JSON file')
    .addOption(option.seed())
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.entrant())
    .addOption(option.trace())
    .addOption(option.out())
    .option('--sockets', 'run it over loopback, in real time')
    .addOption(option.json())
    .addHelpText(
      'after',
      examples('sim psi --seed 7', 'sim psi --net hostile --count 100 --trace run.jsonl'),
    )
    .action(run);
}

async function run(name: string, options: Options): Promise<void> {
  const loaded = await scenarioFrom(name, options);
  const plan = planRun(loaded, options.seed ?? loaded.scenario.seed ?? 1);
  const out = options.out === undefined ? undefined : new DiskFiles(prepareFolder(options.out));
  const jury = await (options.sockets ? onSockets : inMemory)(plan, out, options);
  const result = jury.result();
  const again = [
    'sim',
    ...scenarioWords(name, options),
    '--seed',
    plan.seed,
    ...(options.sockets ? ['--sockets'] : []),
  ];
  if (options.json) printJson(result);
  else
    print([
      ...reportOf(plan, jury, result, options.sockets ? 'real sockets' : undefined),
      text(`Again: ${commandLine(again)}`, 'dim'),
    ]);
  if (!result.ok) process.exitCode ??= 1;
}

async function inMemory(plan: Plan, out: DiskFiles | undefined, { trace }: Options): Promise<Jury> {
  const simulation = new Simulation(plan, out);
  await tracing(simulation.run, trace, 'sim', () => Promise.resolve(simulation.finish()));
  return simulation.jury;
}

async function onSockets(
  plan: Plan,
  out: DiskFiles | undefined,
  { trace }: Options,
): Promise<Jury> {
  const live = await LiveRun.onLoopback(plan, out);
  if (await tracing(live.run, trace, 'sockets', () => runLive(live))) process.exitCode = 130;
  return live.watch();
}
