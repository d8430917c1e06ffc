import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Files } from '../actors/files.js';
import { isExact } from '../lab/programs/cast.js';
import type { Intervention } from '../lab/run/interventions.js';
import { LiveRun } from '../lab/run/live.js';
import { Simulation } from '../lab/run/simulation.js';
import { planRun, type Plan } from '../lab/scenario/plan.js';
import { Story } from '../lab/story/story.js';
import { Trace } from '../lab/trace/reader.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import { copiesIn, tracing, writeOutput } from './files.js';
import { logStderr, runLive } from './live.js';
import {
  examples,
  option,
  scenarioFrom,
  scenarioWords,
  userCodeWords,
  type ScenarioOptions,
} from './options.js';
import { asArgument, commandLine, print, printJson, status, text } from './output.js';
import { pageFor, type PageFile } from './page.js';
import { reportOf } from './report.js';
import { screenFor, watchLive, watchTimeline } from './watch.js';

interface Options extends ScenarioOptions {
  readonly seed?: number;
  readonly trace?: string;
  readonly out?: string;
  readonly html?: string;
  readonly sockets?: boolean;
  readonly watch?: boolean;
  readonly json?: boolean;
}

/** What a run leaves behind. */
interface Outputs {
  readonly out?: Files;
  readonly trace?: string;
  readonly page?: PageFile;
}

export function define(program: Command): void {
  program
    .command('sim')
    .description('run a scenario once, on a simulated network')
    .argument('<scenario>', 'a bundled scenario, or a YAML or JSON file')
    .addOption(option.seed())
    .addOption(option.net())
    .addOption(option.set())
    .addOption(option.count())
    .addOption(option.entrant())
    .addOption(option.server())
    .addOption(option.client())
    .addOption(option.trace())
    .addOption(option.out())
    .addOption(option.watch())
    .option('--sockets', 'run it on real sockets over loopback, in real time')
    .addOption(option.html())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples('sim robot-world --watch', 'sim psi --seed 7 --net hostile --trace run.jsonl'),
    )
    .action(run);
}

async function run(name: string, options: Options): Promise<void> {
  const loaded = await scenarioFrom(name, options);
  const plan = planRun(loaded, options.seed ?? loaded.scenario.seed ?? 1, {
    recovers: !options.sockets,
  });
  const out = options.out === undefined ? undefined : copiesIn(options.out);
  const page = await pageFor(options);
  const outputs = { out, trace: options.trace, page };
  const screen = screenFor(options);
  if (options.sockets) return report(await onSockets(plan, outputs, screen), options, page);
  if (!screen) return report(await inMemory(plan, outputs), options, page);

  if (!isExact(plan.worldModule))
    return report(await recordAndWatch(plan, outputs, screen), options, page);

  if (options.trace !== undefined) writeOutput(options.trace, '');
  const watched = await watchTimeline(new Timeline(plan), screen, loaded);
  if (!watched) return;
  // The viewer may have rewound, so the files come from one more run, without the dashboard.
  const wantsAll = options.json ?? options.trace ?? out;
  const asked = watched.plan.name === name ? options : { json: options.json };
  const command =
    watched.interventions.length > 0 ? replaying(options) : again(watched.plan, asked);
  const whole =
    (wantsAll ?? page) && (await inMemory(watched.plan, outputs, watched.interventions));
  if (wantsAll && whole) report(whole, asked, undefined, command);
  else if (watched.isOver) report(watched.story, asked, undefined, command);
  page?.saveRun('sim', command);
}

async function inMemory(
  plan: Plan,
  { out, trace, page }: Outputs,
  interventions?: Intervention[],
): Promise<Story> {
  const simulation = new Simulation(plan, { out, interventions });
  const story = Story.of(simulation);
  page?.follow(simulation);
  if (!interventions && plan.entrants.length > 0) logStderr(simulation.run);
  if (isExact(plan.worldModule))
    await tracing(simulation.run, trace, 'sim', () => simulation.complete());
  else
    await tracing(simulation.run, trace, 'sockets', () =>
      withClock(simulation, simulation.complete()),
    );
  return story;
}

/** A process cannot be paused or rewound, but a recording of its run can. */
async function recordAndWatch(
  plan: Plan,
  outputs: Outputs,
  screen: NodeJS.WriteStream,
): Promise<Story> {
  const folder = mkdtempSync(join(tmpdir(), 'botworlds-'));
  const path = outputs.trace ?? join(folder, 'run.jsonl');
  try {
    const story = await inMemory(plan, { ...outputs, trace: path });
    await watchTimeline(new Timeline(plan, [], await Trace.open(path)), screen);
    return story;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function onSockets(
  plan: Plan,
  { out, trace, page }: Outputs,
  screen: NodeJS.WriteStream | undefined,
): Promise<Story> {
  const live = await LiveRun.onLoopback(plan, out);
  const story = new Story(plan, live.watch(), live.run.entry$);
  await tracing(live.run, trace, 'sockets', async () => {
    const running = screen ? watchLive(live, screen) : withClock(live, runLive(live));
    // The page must follow the run after the dashboard does. It misses nothing by that, since the
    // members start from timers.
    page?.follow(live);
    if (await running) process.exitCode = 130;
  });
  return story;
}

/** A run in real time may take minutes, so a terminal is shown how far it has got. */
async function withClock<T>(run: { readonly nowMs: number }, running: Promise<T>): Promise<T> {
  const show = (): void =>
    status(text(`${Math.floor(run.nowMs / 1000)} s into a run in real time`, 'dim'));
  const ticking = setInterval(show, 1000);
  try {
    return await running;
  } finally {
    clearInterval(ticking);
    status();
  }
}

function report(
  story: Story,
  options: Options,
  page?: PageFile,
  command = again(story.plan, options),
): void {
  const result = story.monitor.result();
  if (!result.ok) process.exitCode ??= 1;
  if (options.json) printJson(result);
  else
    print([
      ...reportOf(story, options.sockets ? 'real sockets' : undefined),
      text(`Again: ${command}`, 'dim'),
    ]);
  page?.saveRun('sim', command);
}

/** No seed repeats the faults that were made by hand. */
function replaying(options: Options): string {
  const { trace } = options;
  return trace === undefined
    ? 'not from its seed, since faults were made by hand; --trace would have kept them'
    : commandLine(['replay', asArgument(trace), ...userCodeWords(options)]);
}

function again({ name, seed }: Plan, options: Options): string {
  const sockets = options.sockets ? ['--sockets'] : [];
  return commandLine(['sim', ...scenarioWords(name, options), '--seed', seed, ...sockets]);
}
