import type { Host } from '../../actors/host.js';
import type { Entry } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import type { Random } from '../../actors/random.js';
import { accept, openSocket } from '../../actors/sockets.js';
import type { ClientCheck, ClientContext, Exit } from '../../worlds/checking/client-check.js';
import { Mismatch, until, type Script } from '../../worlds/checking/script.js';
import { TestConnection, TestPort } from '../../worlds/checking/sockets.js';
import type { ProgramConfig, Transport } from '../../worlds/world.js';
import { START_MS } from '../programs/spec.js';
import { Tasks } from './tasks.js';

export const CLIENT = 'client-1';
const EXIT_MS = 5000;
/** Connections that a client may open in one check. */
const MAX_CONNECTIONS = 1000;

/** A client check's script under way on the server's host: it is the context that the script is handed. */
export class ClientDialogue implements ClientContext {
  readonly settings: object;
  readonly random: Random;
  readonly journal: Entry[] = [];
  exit: Exit | undefined;
  files: Host['files'] | undefined;
  private readonly tasks: Tasks;
  private readonly connections: TestConnection[] = [];
  private accepted = 0;
  private port: TestPort | undefined;
  private isWaking = false;

  constructor(
    readonly host: Host,
    { settings }: ProgramConfig,
    readonly isTyped: boolean,
    readonly learned: Set<string>,
    private readonly onEnd: (error?: unknown) => void,
  ) {
    [this.settings, this.random] = [settings, host.random];
    this.tasks = new Tasks(host.clock, onEnd);
  }

  listen(transport: Transport, address: Address): void {
    const { host } = this;
    const wake = (): void => this.wake();
    if (transport === 'udp') {
      host.subscribe(
        openSocket(host, address),
        (socket) => (this.port = new TestPort(socket, undefined, wake)),
      );
      return;
    }
    host.subscribe(accept(host, address), (connection) => {
      if (this.connections.length >= MAX_CONNECTIONS) return connection.reset();
      this.connections.push(new TestConnection(host, connection, wake));
      wake();
    });
  }

  begin(check: ClientCheck): void {
    this.tasks.start(check.run(this), () => this.onEnd());
  }

  see(entry: Entry): void {
    if (entry.type === 'event') return;
    this.journal.push(entry);
    if (entry.type === 'exit') this.exit = entry;
    this.wake();
  }

  *accept(): Script<TestConnection> {
    yield* this.awaitClient(() => this.accepted < this.connections.length, 'a connection');
    const connection = this.connections[this.accepted++];
    if (!connection) throw new Error('a connection was counted that is not there');
    return connection;
  }

  *openPort(): Script<TestPort> {
    yield* this.awaitClient(() => this.port?.lastSender !== undefined, 'a datagram');
    if (!this.port) throw new Error('the world has no datagrams');
    return this.port;
  }

  *expectExit(why: string, timeoutMs = EXIT_MS): Script<Exit> {
    yield* until(() => this.exit !== undefined, timeoutMs);
    if (this.exit) return this.exit;
    throw new Mismatch(
      `the client to end, since ${why}`,
      `one still running after ${timeoutMs} ms`,
    );
  }

  private *awaitClient(hasCome: () => boolean, expected: string): Script {
    yield* until(() => hasCome() || this.exit !== undefined, START_MS);
    // What it sent just before its exit is still on its way.
    if (yield* until(hasCome, 500)) return;
    const hint = this.isTyped ? undefined : 'If the client waits for typing, give it --input FILE';
    throw new Mismatch(
      expected,
      this.exit ? `a client that ${this.exit.text}` : `none in ${START_MS} ms`,
      hint,
    );
  }

  /** Not at once: the news may come from the middle of a program's step. */
  private wake(): void {
    if (this.isWaking) return;
    this.isWaking = true;
    this.host.clock.after(0, () => {
      this.isWaking = false;
      this.tasks.wake();
    });
  }
}
