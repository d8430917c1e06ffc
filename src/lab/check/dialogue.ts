import type { Observable } from 'rxjs';
import { Host } from '../../actors/host.js';
import type { Verdict } from '../../actors/journal.js';
import type { Address, Connection } from '../../actors/network.js';
import { Random } from '../../actors/random.js';
import type { Check, CheckContext } from '../../worlds/checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../worlds/checking/script.js';
import { TestConnection, TestPort, type TrafficListener } from '../../worlds/checking/sockets.js';
import { Tasks } from './tasks.js';

export const CHECK_TIMEOUT_MS = 15_000;
const CONNECT_MS = 5000;
const NEEDS_PARALLEL = 'it needs several clients at once';
const MAX_CALLERS = 1000;

/** Who talks to whom. With `serial`, the server takes one client at a time. */
export interface Ends {
  readonly settings: object;
  readonly server: Address;
  readonly local: Address;
  readonly serial?: boolean;
  readonly learned?: Set<string>;
}

/** A check's script under way on a host: it is the context that the script is handed. */
export class Dialogue implements CheckContext {
  readonly settings: object;
  readonly random: Random;
  readonly server: Address;
  readonly local: Address;
  readonly learned: Set<string>;
  /** Why the server could not be reached, if it could not. */
  refusal: string | undefined;
  private readonly tasks: Tasks;
  private readonly serial: boolean;
  private readonly connections: TestConnection[] = [];
  private readonly sockets: { close(): void }[] = [];
  private parties = 0;
  private over = false;

  constructor(
    readonly host: Host,
    ends: Ends,
    private readonly onEnd: (error: unknown) => void,
    private readonly extras: {
      readonly bots?: CheckContext['bots'];
      readonly onTraffic?: (
        party: string,
        what: 'sent' | 'received' | 'closed',
        bytes?: Buffer,
      ) => void;
    } = {},
  ) {
    ({ settings: this.settings, server: this.server, local: this.local } = ends);
    this.serial = ends.serial ?? false;
    this.learned = ends.learned ?? new Set();
    this.random = host.random;
    this.tasks = new Tasks(host.clock, (error) => this.end(error));
  }

  get isConnected(): boolean {
    return this.connections.some(({ isOpen }) => isOpen);
  }

  begin(check: Check): void {
    this.tasks.start(this.script(check), () => this.end());
  }

  /** Something has happened that the script may be waiting for. */
  wake(): void {
    this.tasks.wake();
  }

  end(error?: unknown): void {
    if (this.over) return;
    this.over = true;
    this.tasks.abandon();
    this.onEnd(error);
  }

  /** Closes all that the script has opened, for a host that goes on to another. */
  close(): void {
    for (const socket of this.sockets.splice(0)) socket.close();
  }

  *connect(): Script<TestConnection> {
    if (this.serial && this.isConnected) throw new Skip(NEEDS_PARALLEL);
    return yield* this.opened(this.host.net.connect(this.server), (connection) =>
      this.track(connection),
    );
  }

  *openPort(): Script<TestPort> {
    const address = this.parties === 0 ? this.local : { ...this.local, port: 0 };
    return yield* this.opened(
      this.host.net.bind(address),
      (socket) => new TestPort(socket, this.server, this.onTraffic()),
    );
  }

  *listen(address: Address): Script<TestConnection[]> {
    const callers: TestConnection[] = [];
    yield* this.opened(this.host.net.listen(address), ({ connection$ }) =>
      connection$.subscribe((connection) => {
        if (callers.length < MAX_CALLERS) callers.push(this.track(connection));
        else connection.reset();
        this.tasks.wake();
      }),
    );
    return callers;
  }

  *together(scripts: readonly Script<unknown>[]): Script {
    if (this.serial) throw new Skip(NEEDS_PARALLEL);
    let left = scripts.length;
    for (const script of scripts) this.tasks.start(script, () => left--);
    yield* until(() => left === 0, Infinity);
  }

  *bots(...given: Parameters<CheckContext['bots']>): Script<Verdict[]> {
    if (this.serial && given[0].length > 1) throw new Skip(NEEDS_PARALLEL);
    if (!this.extras.bots) throw new Skip('it needs hosts of its own');
    return yield* this.extras.bots(...given);
  }

  private *script(check: Check): Script {
    yield* check.run(this);
  }

  private *opened<T extends { close(): void }, R>(
    attempt$: Observable<T>,
    adopt: (opened: T) => R,
  ): Script<R> {
    const adopted: R[] = [];
    attempt$.subscribe({
      next: (opened) => {
        if (this.over) return opened.close();
        this.sockets.push(opened);
        adopted.push(adopt(opened));
        this.tasks.wake();
      },
      error: ({ message }: Error) => {
        this.refusal = message;
        this.end(new Mismatch('a connection', message));
      },
    });
    yield* until(() => adopted.length > 0, CONNECT_MS);
    const [result] = adopted;
    if (result === undefined) throw new Mismatch('a connection', `none in ${CONNECT_MS} ms`);
    return result;
  }

  private track(connection: Connection): TestConnection {
    const tracked = new TestConnection(this.host, connection, this.onTraffic());
    this.connections.push(tracked);
    return tracked;
  }

  private onTraffic(): TrafficListener {
    const party = `#${++this.parties}`;
    return (what, bytes) => {
      if (what !== 'drained') this.extras.onTraffic?.(party, what, bytes);
      this.tasks.wake();
    };
  }
}
