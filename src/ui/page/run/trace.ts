import { Simulation } from '../../../lab/run/simulation.js';
import { holdsBothSides } from '../../../lab/trace/format.js';
import { Playback } from '../../../lab/trace/playback.js';
import type { Trace } from '../../../lab/trace/reader.js';
import { checkRecording } from '../../../lab/trace/recording.js';
import { interventionsIn, rerun } from '../../../lab/trace/rerun.js';
import { runPage } from './page.js';
import { RunRecorder } from './recorder.js';

/** With live machines where today's code still makes the same run, and as recorded where not. */
export async function tracePage(trace: Trace, command: string): Promise<string> {
  const { plan, header } = trace;
  const obstacle = await obstacleTo(trace);
  if (obstacle === undefined) {
    const simulation = new Simulation(plan, { interventions: interventionsIn(trace) });
    const { run, monitor } = simulation;
    const recorder = new RunRecorder({ plan, monitor, entry$: run.entry$, run, isReal: false });
    await simulation.complete();
    return runPage(recorder, { kind: 'replay', command });
  }
  const playback = new Playback(trace);
  const { monitor, entry$ } = playback;
  const isReal = header.source !== 'sim';
  const recorder = new RunRecorder({ plan, monitor, entry$, isReal });
  while (playback.step());
  const { violations, doubts = [] } = holdsBothSides(header) ? {} : checkRecording(trace);
  return runPage(recorder, {
    kind: 'replay',
    command,
    notices: [
      `${obstacle}, so it is shown as it was recorded, with no live machines.`,
      ...(isReal && playback.truncated ? ['The trace was cut short.'] : []),
      ...doubts
        .slice(0, 1)
        .map(
          ({ invariant, detail }) =>
            `The recording cannot tell whether ${invariant} was broken: ${detail}`,
        ),
    ],
    violations,
  });
}

async function obstacleTo(trace: Trace): Promise<string | undefined> {
  if (trace.header.source !== 'sim') return 'This run took place in real time';
  if (trace.lacking.length > 0) return 'This run needs code that was not given';
  const { difference, truncated } = await rerun(trace);
  if (truncated) return 'The trace was cut short';
  return difference
    ? `Today's code makes another run from line ${difference.line} of the trace on`
    : undefined;
}
