import type { LiveRun } from '../lab/run/live.js';
import type { Loaded } from '../lab/scenario/plan.js';
import { LiveShow } from '../ui/dashboard/show.js';
import { present, terminal } from '../ui/dashboard/terminal.js';
import { Timeline } from '../ui/dashboard/timeline.js';
import { Watching } from '../ui/dashboard/watching.js';
import { runLive } from './live.js';
import { log, text } from './output.js';

/** Where `--watch` draws. Without a terminal the command runs as if it had not been given. */
export function screenFor({ watch }: { watch?: boolean }): NodeJS.WriteStream | undefined {
  const screen = watch ? terminal() : undefined;
  if (watch && !screen) log(text('--watch needs a terminal, so this is the plain output', 'warn'));
  return screen;
}

/** Shows a timeline, and returns the one that the viewer ended on: none after Ctrl-C. */
export async function watchTimeline(
  timeline: Timeline,
  screen: NodeJS.WriteStream,
  loaded?: Loaded,
): Promise<Timeline | undefined> {
  const view = new Watching(timeline, loaded);
  const how = await present(view, screen);
  const last = view.show instanceof Timeline ? view.show : timeline;
  last.close();
  process.exitCode = how === 'quit' ? 0 : 130;
  return how === 'quit' ? last : undefined;
}

/** Runs on real sockets until the viewer leaves. A run that ends by itself stays on the screen. */
export async function watchLive(live: LiveRun, screen: NodeJS.WriteStream): Promise<void> {
  const view = new Watching(new LiveShow(live));
  const running = runLive(live);
  // A signal or a refused connection ends the run, and closes the screen too.
  const broken = running.then((signalled) => signalled || new Promise(() => undefined));
  broken.catch(() => undefined);
  try {
    process.exitCode = (await present(view, screen, broken)) === 'quit' ? 0 : 130;
  } finally {
    live.stop();
    await running;
  }
}
