import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  realpathSync,
  rmSync,
  statSync,
  type Stats,
} from 'node:fs';
import { InputError } from '../lab/input-error.js';
import { assertNoInput, statsOf } from '../lab/inputs.js';
import type { LiveRun } from '../lab/run/live.js';
import type { Simulation } from '../lab/run/simulation.js';
import { reasonOf } from '../net/sockets/reasons.js';
import type * as Pages from '../ui/page/index.js';
import { writeOutput } from './files.js';
import { failLater, log, text } from './output.js';

const OTHER_OUTPUTS = ['trace', 'pcap', 'mermaid', 'junit', 'out'] as const;

type Outputs = Partial<Record<'html' | (typeof OTHER_OUTPUTS)[number], string>>;

/** The page that `--html` asks for. Call it once the inputs are read, and before anything is written. */
export async function pageFor(options: Outputs): Promise<PageFile | undefined> {
  const { html } = options;
  if (html === undefined) return undefined;
  if (html === '-') throw new InputError('stdout is for the result; name a file for --html');
  assertNoInput(html);
  let isNew;
  try {
    isNew = probe(html, (page) => assertOwn(page, options));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`cannot write ${html}: ${reasonOf(error)}`);
  }
  return new PageFile(html, isNew, await import('../ui/page/index.js'));
}

export class PageFile {
  private recorder: Pages.RunRecorder | undefined;

  constructor(
    private readonly path: string,
    private readonly isNew: boolean,
    private readonly pages: typeof Pages,
  ) {}

  /** Call it before the run's first step. */
  follow(source: Simulation | LiveRun): void {
    const { plan, run } = source;
    const isReal = 'watch' in source;
    const monitor = isReal ? source.watch() : source.monitor;
    this.recorder = new this.pages.RunRecorder({ plan, monitor, entry$: run.entry$, run, isReal });
  }

  /** Writes the page of the run that was followed, if one was. */
  saveRun(kind: string, command: string): void {
    const { recorder } = this;
    if (recorder) this.save((pages) => pages.runPage(recorder, { kind, command }));
  }

  async saveLater(build: (pages: typeof Pages) => Promise<string>): Promise<void> {
    const content = await build(this.pages);
    this.save(() => content);
  }

  /** A page that cannot be written costs none of the command's other results. */
  save(build: (pages: typeof Pages) => string): void {
    const { path } = this;
    try {
      // A file that was received into the folder of --out may have taken the name.
      if (this.isNew && statsOf(path))
        throw new InputError(
          `${path} was created while this command ran, so the page was not written over it`,
        );
      writeOutput(path, build(this.pages));
      log(text(`wrote ${path}`));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failLater(error.message);
    }
  }
}

/** Tries the path and leaves it as it was, so that a command that fails loses no earlier page. True if there was no file. */
function probe(path: string, inspect: (stats: Stats) => void): boolean {
  const existing = statsOf(path);
  // To open a pipe and close it would end its reader.
  if (existing?.isFIFO() || existing?.isSocket()) accessSync(path, constants.W_OK);
  else closeSync(openSync(path, 'a'));
  try {
    inspect(statSync(path));
  } finally {
    if (!existing) rmSync(realpathSync(path));
  }
  return !existing;
}

/** Refuses a page that is also another output. Inodes are compared, so that links count too. */
function assertOwn(page: Stats, options: Outputs): void {
  if (page.isCharacterDevice()) return;
  const isSame = (other: Stats | undefined): boolean =>
    other?.dev === page.dev && other.ino === page.ino;
  const flag = OTHER_OUTPUTS.find((name) => isSame(statsOf(options[name] ?? '')));
  if (flag) throw new InputError(`--html and --${flag} name the same file`);
  if ([1, 2].some((descriptor) => isSame(fstatSync(descriptor))))
    throw new InputError('--html names the file that this command prints to; name another');
}
