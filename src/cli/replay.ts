import { resolve } from 'node:path';
import type { Command } from 'commander';
import { toPcap } from '../lab/export/pcap.js';
import { toSequenceDiagram } from '../lab/export/sequence.js';
import { InputError } from '../lab/input-error.js';
import { release } from '../lab/package.js';
import { RAW } from '../lab/raw.js';
import { Simulation } from '../lab/run/simulation.js';
import { Story } from '../lab/story/story.js';
import { Playback } from '../lab/trace/playback.js';
import { Trace } from '../lab/trace/reader.js';
import { reenact } from '../lab/trace/reenact.js';
import { checkRecording } from '../lab/trace/recording.js';
import { rerun, type Rerun } from '../lab/trace/rerun.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import type { Line } from '../ui/line.js';
import { counted } from '../worlds/engines/words.js';
import { writeOutput } from './files.js';
import { examples, option, userCodeWords, type SharedOptions } from './options.js';
import { asArgument, commandLine, log, print, printJson, text } from './output.js';
import { pageFor } from './page.js';
import { reportOf, seconds, violationLines } from './report.js';
import { screenFor, watchTimeline } from './watch.js';

interface Options extends SharedOptions {
  readonly pcap?: string;
  readonly mermaid?: string;
  readonly actor?: string;
}

const SHOWN_CHARACTERS = 400;
const DOUBT =
  'This may not be a bug: the server may have seen these messages in another order. Record one client at a time, or use `sweep --server`';
const CUT_SHORT = 'the trace was cut short';

export function define(program: Command): void {
  program
    .command('replay')
    .description('run a recorded run again and compare the two, or watch or export it')
    .argument('<trace>', 'a file that --trace wrote, plain or gzipped; - reads stdin')
    .addOption(option.entrant())
    .addOption(option.server())
    .addOption(option.client())
    .addOption(option.watch())
    .option('--pcap <file>', 'export its packets, for Wireshark')
    .option('--mermaid <file>', 'export its messages as a sequence diagram')
    .option('--actor <name>', 'show only the messages of this server or bot in the diagram')
    .addOption(option.html())
    .addOption(option.json())
    .addHelpText(
      'after',
      examples(
        'replay run.jsonl',
        'replay run.jsonl --watch',
        'replay run.jsonl --html run.html',
        'replay run.jsonl --pcap run.pcap --mermaid run.mmd',
      ),
    )
    .action(run);
}

async function run(path: string, options: Options): Promise<void> {
  const trace = await Trace.open(path, options);
  const { pcap, mermaid, json } = options;
  if (pcap !== undefined && resolve(pcap) === resolve(mermaid ?? '.'))
    throw new InputError('--pcap and --mermaid name the same file');
  if (options.actor !== undefined && mermaid === undefined)
    throw new InputError('--actor is for --mermaid');
  const page = await pageFor(options);
  if (pcap !== undefined) exportTo(pcap, () => toPcap(trace));
  if (mermaid !== undefined) exportTo(mermaid, () => toSequenceDiagram(trace, options.actor));
  const command = commandLine(['replay', asArgument(path), ...userCodeWords(options)]);
  await page?.saveLater(({ tracePage }) => tracePage(trace, command));
  const screen = screenFor(options);
  if (screen) await watchTimeline(Timeline.of(trace), screen);
  if (!json && (screen ?? pcap ?? mermaid) !== undefined) return;
  const { source } = trace.header;
  const [lacking] = trace.lacking;
  // Some traces can be viewed but not judged. For those, the page was all that could be asked for.
  const isRaw = trace.plan.worldModule.world.name === RAW.world.name && source !== 'sim';
  if (page && !json && source !== 'sockets' && (lacking || isRaw)) return;
  if (lacking && source !== 'sockets') throw new InputError(`${path}: ${lacking}`);
  const replay = source === 'sim' ? runAgain : source === 'sockets' ? checkAgain : reportRecording;
  const ok = await replay(trace, options);
  process.exitCode ??= Number(!ok);
}

function exportTo(path: string, content: () => string | Iterable<Buffer>): void {
  writeOutput(path, content());
  log(text(`wrote ${path}`));
}

async function runAgain(trace: Trace, { json }: Options): Promise<boolean> {
  const simulation = new Simulation(trace.plan);
  const story = Story.of(simulation);
  const again = await rerun(trace, simulation);
  const { matched, truncated, difference } = again;
  const result = simulation.monitor.result();
  const ok = result.ok && !difference;
  if (json) printJson({ ...result, ok, matched, truncated, difference, ...releasesOf(trace) });
  else print([...reportOf(story), ...comparisonOf(again), ...(difference ? [causeOf(trace)] : [])]);
  return ok;
}

function releasesOf({ header }: Trace): { writtenBy: string | null; sameRelease: boolean } {
  return { writtenBy: header.release ?? null, sameRelease: header.release === release() };
}

function causeOf(trace: Trace): Line {
  const { writtenBy, sameRelease } = releasesOf(trace);
  const writer = writtenBy === null ? 'an older release' : `the release ${writtenBy}`;
  return text(
    sameRelease
      ? '  This release wrote the trace, so the trace or the code that it needs has changed'
      : `  The trace was written by ${writer}, and this is ${release()}, so a difference need not be a regression`,
    'warn',
  );
}

function comparisonOf({ matched, truncated, difference }: Rerun): Line[] {
  if (truncated)
    return [text(`✓ ${CUT_SHORT}; its ${matched} entries match as far as it goes`, 'warn')];
  if (!difference) return [text(`✓ all ${matched} entries match the trace`, 'good')];
  const { line, atMs, recorded, replayed } = difference;
  const shown = (side: string | null): string =>
    side?.slice(0, SHOWN_CHARACTERS) ?? 'the end of the run';
  return [
    text(`✗ the run differs from the trace at line ${line}, ${seconds(atMs)}`, 'bad'),
    text(`  recorded: ${shown(recorded)}`),
    text(`  replayed: ${shown(replayed)}`),
  ];
}

/** Real time does not repeat, but a run on sockets holds both sides, so its invariants can be tried. */
function checkAgain(trace: Trace, { json }: Options): boolean {
  const playback = new Playback(trace);
  const story = Story.of(playback);
  while (playback.step());
  const { monitor, truncated } = playback;
  const result = monitor.result();
  if (json) printJson({ ...result, truncated });
  else
    print([
      ...reportOf(story, 'as recorded on real sockets'),
      ...(truncated ? [text(CUT_SHORT, 'warn')] : []),
    ]);
  return result.ok;
}

/** Another server may differ from ours wherever the protocol leaves a choice, so only ours must match. */
async function reportRecording(trace: Trace, { json }: Options): Promise<boolean> {
  if (trace.plan.worldModule.world.name === RAW.world.name) {
    throw new InputError(
      `${trace.path} was recorded with no world, so it can only be watched or exported`,
    );
  }
  const { conversations, truncated, differences, errors, digest } = await reenact(trace);
  const threw = errors.map((detail) => ({ invariant: 'no-throw', atMs: 0, detail }));
  const isOurs = trace.header.source === 'serve';
  const { violations: broken, doubts } = checkRecording(trace);
  const violations = [...broken, ...threw];
  const ok = violations.length === 0 && !(isOurs && differences.length > 0);
  if (json) {
    const result = Playback.through(trace).monitor.result();
    printJson({
      ...result,
      digest,
      ok,
      violations,
      doubts,
      truncated,
      conversations,
      differences,
      ...releasesOf(trace),
    });
    return ok;
  }
  const same = `${conversations - differences.length} of ${conversations} conversations`;
  print([
    ...(isOurs ? differences : []).flatMap(({ link, atMs, recorded, replayed }) => [
      text(`✗ the replies to ${link} differ at ${seconds(atMs)}`, 'bad'),
      text(`  recorded: ${recorded}`),
      text(`  ours:     ${replayed}`),
    ]),
    ...(isOurs && differences.length > 0 ? [causeOf(trace)] : []),
    ...(truncated ? [text(`${CUT_SHORT}, and was replayed as far as it goes`, 'warn')] : []),
    ...(conversations === 0 ? [text('! the recording holds no conversation', 'warn')] : []),
    text(
      isOurs
        ? `Our server gave the recorded replies in ${same}`
        : counted(conversations, 'conversation'),
      'dim',
    ),
    ...doubts
      .slice(0, 1)
      .flatMap(({ invariant, atMs, detail }) => [
        text(`? ${invariant} at ${seconds(atMs)}: ${detail}`, 'warn'),
        text(`  ${DOUBT}`, 'dim'),
      ]),
    ...(violations.length > 0 || doubts.length === 0 ? violationLines(violations) : []),
  ]);
  return ok;
}
