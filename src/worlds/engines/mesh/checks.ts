import type { Tagged } from '../../../actors/journal.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { Mismatch, until, type Script } from '../../checking/check.js';
import type { CheckContext } from '../../checking/context.js';
import { FLOOD_DATAGRAMS, PATIENCE_MS } from '../../checking/sockets.js';

type Junk = { readonly type: 'junk'; readonly rule: string };
type Picker<P, T> = (packet: P) => T | false | undefined;

/** What a check has heard from a node. A mesh sends all the time, so a check picks what it wants. */
export class ReceivedPackets<P extends Tagged> {
  private readonly packets: P[] = [];
  private broken: string | undefined;

  /** `collect` gathers what has come, where it does not come by itself. */
  constructor(
    private readonly describe: (packet: P) => string,
    private readonly collect?: () => void,
  ) {}

  add(message: P | Junk): void {
    if ('rule' in message) this.broken ??= message.rule;
    else if (this.packets.length < FLOOD_DATAGRAMS) this.packets.push(message);
  }

  /** Forgets what has come so far. */
  clear(): void {
    this.collect?.();
    this.packets.length = 0;
  }

  /** Takes out the first packet that `pick` makes something of, if one comes. */
  *find<T>(pick: Picker<P, T>, timeoutMs = PATIENCE_MS): Script<T | undefined> {
    const index = (): number => (this.collect?.(), this.packets.findIndex(pick));
    yield* until(() => index() >= 0 || this.broken !== undefined, timeoutMs);
    if (this.broken) throw new Mismatch(`that ${this.broken}`, 'a message that breaks this rule');
    const at = index();
    const [packet] = at < 0 ? [] : this.packets.splice(at, 1);
    return (packet && pick(packet)) || undefined;
  }

  *expect<T>(expected: string, pick: Picker<P, T>, timeoutMs = PATIENCE_MS): Script<T> {
    const found = yield* this.find(pick, timeoutMs);
    if (found === undefined) throw new Mismatch(expected, `none in ${timeoutMs} ms`);
    return found;
  }

  *expectNo(what: string, fits: (packet: P) => boolean, forMs = 1000): Script {
    const found = yield* this.find((packet) => fits(packet) && packet, forMs);
    if (found) throw new Mismatch(`no ${what}`, this.describe(found));
  }
}

/** A port that sends bytes as they are, so that a check can damage them. */
export type TestPort<M extends Tagged> = Port<M, { type: 'raw'; bytes: Buffer }>;

export function* openTestPort<M extends Tagged>(
  { host, local }: CheckContext<object>,
  decode: (bytes: Buffer) => M,
): Script<TestPort<M>> {
  const ports: TestPort<M>[] = [];
  const encode = ({ bytes }: { type: 'raw'; bytes: Buffer }): Buffer => bytes;
  host.subscribe(openPort(host, { ...local, port: 0 }, { decode, encode }), (port) =>
    ports.push(port),
  );
  yield* until(() => ports.length > 0, PATIENCE_MS);
  if (!ports[0]) throw new Mismatch('a free port', 'none');
  return ports[0];
}

export function expectEqual<T extends string | number>(what: string, got: T, wanted: T): void {
  if (got !== wanted) throw new Mismatch(`${what} ${wanted}`, String(got));
}

export function expectAbout(what: string, gotMs: number, wantedMs: number, slackMs: number): void {
  if (Math.abs(gotMs - wantedMs) <= slackMs) return;
  throw new Mismatch(`${what} after about ${wantedMs} ms`, `it after ${Math.round(gotMs)} ms`);
}
