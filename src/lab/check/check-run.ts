import type { Observable } from 'rxjs';
import { Host } from '../../actors/host.js';
import type { Entry, Verdict } from '../../actors/journal.js';
import type { Address, Connection } from '../../actors/network.js';
import { Random } from '../../actors/random.js';
import type { Checker, RunInfo, Violate } from '../../worlds/checker.js';
import type { Check, CheckContext } from '../../worlds/checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../worlds/checking/script.js';
import { TestConnection, TestPort, type TrafficListener } from '../../worlds/checking/sockets.js';
import { lookUp } from '../input-error.js';
import type { Environment } from '../run/run.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { Tasks } from './tasks.js';
import { Transcript } from './transcript.js';

export const CHECK_TIMEOUT_MS = 15_000;
const CONNECT_MS = 5000;
const NEEDS_PARALLEL = 'it needs several clients at once';
const MAX_CALLERS = 1000;

export interface CheckResult {
  readonly id: string;
  readonly rule: string;
  readonly status: 'passed' | 'failed' | 'skipped';
  readonly ms: number;
  readonly expected?: string;
  readonly got?: string;
  /** Why it was skipped. */
  readonly reason?: string;
  /** The last bytes both ways, for a failure. */
  readonly transcript?: readonly string[];
}

/** The server under test, and where the checks run. */
export interface Target {
  readonly plan: Plan;
  readonly environment: Environment;
  readonly server: Address;
  readonly real: boolean;
}

/** One check being run: it is the context that the check's script is handed. */
export class CheckRun implements CheckContext {
  readonly settings: object;
  readonly random: Random;
  readonly host: Host;
  readonly server: Address;
  readonly local: Address;
  /** Why the server could not be reached, if it could not. */
  refusal: string | undefined;
  heardAnything = false;
  private readonly hosts: Host[] = [];
  private readonly connections: TestConnection[] = [];
  private readonly tasks: Tasks;
  private readonly transcript: Transcript;
  private readonly startMs: number;
  private parties = 0;
  private over = false;

  /** With `serial`, the server takes one client at a time. */
  constructor(
    private readonly target: Target,
    private readonly check: Check,
    private readonly serial: boolean,
    private readonly onResult: (result: CheckResult) => void,
  ) {
    const { plan, environment } = target;
    this.settings = plan.settings;
    this.server = target.server;
    this.startMs = environment.clock.now();
    this.tasks = new Tasks(environment.clock, (error) => this.end(error));
    this.transcript = new Transcript(plan.transport === 'tcp');
    this.host = this.addHost(check.id, () => undefined);
    this.random = this.host.random;
    this.local = environment.addressOf(check.id);
  }

  begin(): void {
    const { timeoutMs = CHECK_TIMEOUT_MS } = this.check;
    const late = new Mismatch('the dialogue to finish', `one still going after ${timeoutMs} ms`);
    this.host.clock.after(timeoutMs, () => this.end(late));
    this.tasks.start(this.script(), () => this.end());
  }

  *connect(): Script<TestConnection> {
    if (this.serial && this.connections.some(({ isOpen }) => isOpen))
      throw new Skip(NEEDS_PARALLEL);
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

  *bots(
    names: readonly string[],
    makeChecker?: (runInfo: RunInfo, violate: Violate) => Checker,
    own?: object,
  ): Script<Verdict[]> {
    if (this.serial && names.length > 1) throw new Skip(NEEDS_PARALLEL);
    const { plan, environment, real } = this.target;
    const settings = { ...this.settings, ...own };
    const tag = this.random.int(100, 999);
    const roster = names.map((bot, n) => {
      const name = `${bot}-${tag}${n}`;
      return { name, bot, peers: ['server'], settings, address: environment.addressOf(name) };
    });
    const checker = makeChecker?.(
      { ...runInfoOf(plan, real), settings, members: roster },
      (invariant, detail) => this.end(new Mismatch(`the invariant "${invariant}" to hold`, detail)),
    );
    const verdicts = new Map<string, Verdict>();
    for (const { name, bot, address } of roster) {
      const host = this.addHost(name, (entry) => {
        checker?.see(entry);
        if (entry.type === 'finish' && !verdicts.has(name)) verdicts.set(name, entry.verdict);
      });
      const program = lookUp('bot', plan.worldModule.bots, bot);
      host.guard(() => program.start(host, { settings, address, peers: [this.server], roster }));
    }
    yield* until(() => verdicts.size === roster.length, Infinity);
    checker?.end?.(environment.clock.now());
    return roster.flatMap(({ name }) => verdicts.get(name) ?? []);
  }

  private *script(): Script {
    yield* this.check.run(this);
  }

  private *opened<T, R>(attempt$: Observable<T>, adopt: (opened: T) => R): Script<R> {
    const adopted: R[] = [];
    attempt$.subscribe({
      next: (opened) => {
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
      if (what !== 'drained') this.note(party, what, bytes);
      this.tasks.wake();
    };
  }

  private note(party: string, what: 'sent' | 'received' | 'closed', bytes?: Buffer): void {
    this.heardAnything ||= what === 'received';
    this.transcript.add(this.target.environment.clock.now() - this.startMs, party, what, bytes);
  }

  private addHost(name: string, see: (entry: Entry) => void): Host {
    const { plan, environment } = this.target;
    const random = new Random(plan.seed).stream(`check/${this.check.id}/${name}`);
    const journal = (entry: Entry): void => {
      if (entry.type === 'sent') this.note(name, 'sent', entry.bytes);
      else if (entry.type === 'read') this.note(name, 'received', entry.bytes);
      else if (entry.type === 'error') this.end(new Error(entry.text));
      see(entry);
      // Not at once: the entry may come from the middle of a machine's step.
      if (entry.type !== 'event' && entry.type !== 'read')
        this.host.clock.after(0, () => this.tasks.wake());
    };
    const { clock, epochMs } = environment;
    const host = new Host(name, {
      clock,
      epochMs,
      random,
      journal,
      ...environment.equip(name, random),
    });
    this.hosts.push(host);
    return host;
  }

  private end(error?: unknown): void {
    if (this.over) return;
    this.over = true;
    this.tasks.abandon();
    const { clock } = this.target.environment;
    const result = {
      id: this.check.id,
      rule: this.check.rule,
      ms: clock.now() - this.startMs,
      ...this.verdict(error),
    };
    clock.after(0, () => {
      for (const host of this.hosts) host.stop('close');
      this.onResult(result);
    });
  }

  private verdict(error: unknown): Omit<CheckResult, 'id' | 'rule' | 'ms'> {
    if (error === undefined) return { status: 'passed' };
    if (error instanceof Skip) return { status: 'skipped', reason: error.message };
    const reason = error instanceof Error ? error.message : 'an error';
    const { expected, got } =
      error instanceof Mismatch ? error : new Mismatch('an answer that can be read', reason);
    return { status: 'failed', expected, got, transcript: this.transcript.toLines() };
  }
}
