import { closeSync, openSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import type { Entry } from '../../actors/journal.js';
import { reasonOf } from '../../net/sockets/reasons.js';
import { InputError } from '../input-error.js';
import { assertNoInput } from '../inputs.js';
import { release } from '../package.js';
import { castOf } from '../programs/cast.js';
import type { Plan } from '../scenario/plan.js';
import { withDefaults } from '../scenario/settings.js';
import { TRACE_FORMAT, type Header } from './format.js';
import { toJson } from './json.js';

const FLUSH_BYTES = 64 * 1024;
const FLUSH_MS = 200;

/** Writes a trace as the run goes, so that one that is cut short is still of use. */
export class TraceWriter {
  private readonly descriptor: number;
  private pending = '';
  private failure: unknown;
  private readonly timer = setInterval(() => this.flush(), FLUSH_MS).unref();

  constructor(
    private readonly path: string,
    plan: Plan,
    source: Header['source'],
  ) {
    assertNoInput(path);
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw new InputError(`cannot write ${path}: ${reasonOf(error)}`);
    }
    const { name, seed, netName: net, worldModule } = plan;
    const scenario = {
      ...plan.scenario,
      settings: withDefaults(worldModule.world, plan.scenario.settings ?? {}),
    };
    const header: Header = {
      format: TRACE_FORMAT,
      release: release(),
      source,
      name,
      seed,
      net,
      scenario,
    };
    if (source === 'serve' || source === 'bot') header.peers = [...(plan.roles[0]?.peers ?? [])];
    if (plan.entrants.length > 0) header.entrants = [...plan.entrants];
    header.programs = castOf(worldModule);
    this.pending = `${toJson(header)}\n`;
    this.flush();
  }

  readonly write = (entry: Entry): void => {
    this.pending += `${toJson(entry)}\n`;
    if (this.pending.length >= FLUSH_BYTES) this.flush();
  };

  /** Only a whole trace ends with the line that this writes. It returns what went wrong, if anything did. */
  close(whole: boolean): string | undefined {
    if (whole) this.pending += '{"type":"end"}\n';
    clearInterval(this.timer);
    this.flush();
    closeSync(this.descriptor);
    return this.failure ? `cannot write ${this.path}: ${reasonOf(this.failure)}` : undefined;
  }

  /** A full disk ends the trace and not the run; `close` reports it. */
  private flush(): void {
    try {
      // Pieces of gzip may be joined end to end.
      const packed = (): Buffer | string =>
        this.path.endsWith('.gz') ? gzipSync(this.pending) : this.pending;
      if (this.pending && !this.failure) writeFileSync(this.descriptor, packed());
    } catch (error) {
      this.failure = error;
    }
    this.pending = '';
  }
}
