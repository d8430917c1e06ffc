import type { Tagged } from '../../../actors/journal.js';
import type { CheckContext } from '../../checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../checking/script.js';
import { FLOOD_DATAGRAMS, PATIENCE_MS, type TestPort } from '../../checking/sockets.js';
import { isIpv4, type Junk } from './codec.js';

type Picker<P, T> = (packet: P) => T | false | undefined;

/** Picks the packets of these types. */
export function is<P extends Tagged, T extends P['type']>(
  ...types: T[]
): Picker<P, P & { type: T }> {
  const fits = (packet: P): packet is P & { type: T } => types.some((type) => type === packet.type);
  return (packet) => fits(packet) && packet;
}

/** A neighbour of the node under test. A mesh sends all the time, so a check picks its packets. */
export abstract class MeshClient<S, P extends Tagged> {
  private readonly packets: P[] = [];
  private broken: string | undefined;
  protected abstract describe(packet: P): string;
  /** Gathers what has come, where it does not come by itself. */
  protected collect?(): void;

  constructor(readonly context: CheckContext<S>) {}

  get nowMs(): number {
    return this.context.host.clock.now();
  }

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

  *expectNo(what: string, fits: Picker<P, unknown>, forMs = 1000): Script {
    const found = yield* this.find((packet) => Boolean(fits(packet)) && packet, forMs);
    if (found) throw new Mismatch(`no ${what}`, this.describe(found));
  }
}

export type Damage = (bytes: Buffer) => Buffer;

export abstract class DatagramClient<S, P extends Tagged> extends MeshClient<S, P> {
  private port: TestPort | undefined;

  /** Opens its port, and returns the number. */
  *bind(decode: (bytes: Buffer) => P | Junk): Script<number> {
    this.port = yield* this.context.openPort();
    this.port.take = (bytes) => this.add(decode(bytes));
    return this.port.address.port;
  }

  /** `damage` changes the bytes before they leave. */
  protected transmit(bytes: Buffer, damage?: Damage): void {
    this.port?.send(damage?.(bytes) ?? bytes);
  }
}

/** The address that a client writes into its headers. */
export function ipOf({ settings, local }: CheckContext<{ address?: string }>): string {
  const ip = settings.address ?? local.host;
  if (!isIpv4(ip)) throw new Skip('name this machine’s IPv4 address with --set address=…');
  return ip;
}

export function expectEqual(what: string, got: string | number, wanted: string | number): void {
  if (got !== wanted) throw new Mismatch(`${what} ${wanted}`, String(got));
}

export function expectAbout(what: string, gotMs: number, wantedMs: number, slackMs: number): void {
  if (Math.abs(gotMs - wantedMs) <= slackMs) return;
  throw new Mismatch(`${what} after about ${wantedMs} ms`, `it after ${Math.round(gotMs)} ms`);
}
