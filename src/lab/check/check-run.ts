import { Host } from '../../actors/host.js';
import type { Entry, Verdict } from '../../actors/journal.js';
import type { Address } from '../../actors/network.js';
import { Random } from '../../actors/random.js';
import type { Checker, RunInfo, Violate } from '../../worlds/checker.js';
import type { Check } from '../../worlds/checking/check.js';
import { Mismatch, Skip, until, type Script } from '../../worlds/checking/script.js';
import { PATIENCE_MS } from '../../worlds/checking/sockets.js';
import { lookUp } from '../input-error.js';
import type { Environment } from '../run/run.js';
import { runInfoOf, type Plan } from '../scenario/plan.js';
import { CHECK_TIMEOUT_MS, Dialogue } from './dialogue.js';
import { LATE_MS, type LatenessMeter } from './lateness.js';
import { verdictOf, type CheckResult } from './result.js';
import { Transcript } from './transcript.js';

const POLL_MS = 20;
const MAX_ROUNDS = 8;
/** A check that passed sooner than this has waited for no timer. */
const TIMED_MS = 500;

/** A server that the lab has started, and so can start again. */
export interface OwnServer {
  /** How it ended, if it has. */
  readonly exit: string | undefined;
  restart(): Script;
}

/** What the checks of one suite share. */
export interface Shared {
  /** The server takes one client at a time. */
  readonly serial: boolean;
  readonly learned: Set<string>;
  /** For a target in real time. */
  readonly lateness: LatenessMeter | undefined;
  /** A hang-up counts as something that was sent. */
  onTraffic(what: 'sent' | 'received' | 'closed'): void;
  onEnd(): void;
}

/** The server under test, and where the checks run. */
export interface Target {
  readonly plan: Plan;
  readonly environment: Environment;
  readonly server: Address;
  readonly real: boolean;
  readonly own?: OwnServer;
}

/** One check being run, on hosts of its own, with a transcript and a result. */
export class CheckRun {
  heardAnything = false;
  /** The most that this process was late at any moment that mattered to the check. */
  latenessMs = 0;
  result: CheckResult | undefined;
  readonly transcript: Transcript;
  private readonly host: Host;
  private readonly hosts: Host[] = [];
  private readonly dialogue: Dialogue;
  private readonly startMs: number;
  private readonly lastMs = { sent: -Infinity, received: -Infinity, closed: -Infinity };

  constructor(
    private readonly target: Target,
    readonly check: Check,
    private readonly shared: Shared,
  ) {
    const { plan, environment, server } = target;
    this.startMs = environment.clock.now();
    this.transcript = new Transcript(plan);
    this.host = this.addHost(check.id, () => undefined);
    const ends = {
      settings: plan.settings,
      server,
      local: environment.addressOf(check.id),
      serial: shared.serial,
      learned: shared.learned,
    };
    this.dialogue = new Dialogue(this.host, ends, (error) => this.conclude(error), {
      bots: (...given) => this.bots(...given),
      onTraffic: (...traffic) => this.note(...traffic),
    });
  }

  get refusal(): string | undefined {
    return this.dialogue.refusal;
  }

  /** Its verdict may be a matter of timing. */
  get isDoubtful(): boolean {
    const { result } = this;
    const isLate = this.latenessMs > LATE_MS;
    if (!this.target.real || !result || result.status === 'skipped') return false;
    if (result.status === 'passed') return isLate && result.ms >= TIMED_MS;
    // A close counts too, since a server that has waited too long for the test client closes the
    // connection.
    return isLate || /\d m?s\b|\b(close|nothing|silence)/.test(`${result.expected} ${result.got}`);
  }

  begin(): void {
    if (!this.check.background) this.limitTo(1);
    this.dialogue.begin(this.check);
  }

  abort(): void {
    this.dialogue.end(new Skip('it was broken off'));
  }

  /** A slow server is no faulty one, so a dialogue that is still going back and forth gets more time. */
  private limitTo(round: number): void {
    const { timeoutMs = CHECK_TIMEOUT_MS } = this.check;
    const { clock } = this.host;
    clock.after(timeoutMs, () => {
      const isGoing = clock.now() - Math.min(this.lastMs.sent, this.lastMs.received) < PATIENCE_MS;
      if (isGoing && round < MAX_ROUNDS) return this.limitTo(round + 1);
      this.dialogue.end(
        new Mismatch('the dialogue to finish', `one still going after ${round * timeoutMs} ms`),
      );
    });
  }

  private *bots(
    names: readonly string[],
    makeChecker?: (runInfo: RunInfo, violate: Violate) => Checker,
    own?: object,
  ): Script<Verdict[]> {
    const { plan, environment, server, real } = this.target;
    const settings = { ...plan.settings, ...own };
    const tag = this.host.random.int(100, 999);
    const roster = names.map((bot, n) => {
      const name = `${bot}-${tag}${n}`;
      return { name, bot, peers: ['server'], settings, address: environment.addressOf(name) };
    });
    const checker = makeChecker?.(
      { ...runInfoOf(plan, real), settings, members: roster },
      (invariant, detail) =>
        this.dialogue.end(new Mismatch(`the invariant "${invariant}" to hold`, detail)),
    );
    const verdicts = new Map<string, Verdict>();
    for (const { name, bot, address } of roster) {
      const host = this.addHost(name, (entry) => {
        checker?.see(entry);
        if (entry.type === 'finish' && !verdicts.has(name)) verdicts.set(name, entry.verdict);
      });
      const program = lookUp('bot', plan.worldModule.bots, bot);
      host.guard(() => program.start(host, { settings, address, peers: [server], roster }));
    }
    yield* until(() => verdicts.size === roster.length, Infinity);
    checker?.end?.(environment.clock.now());
    return roster.flatMap(({ name }) => verdicts.get(name) ?? []);
  }

  private note(party: string, what: 'sent' | 'received' | 'closed', bytes?: Buffer): void {
    this.latenessMs = Math.max(this.latenessMs, this.shared.lateness?.nowMs ?? 0);
    this.shared.onTraffic(what);
    this.lastMs[what] = this.host.clock.now();
    this.heardAnything ||= what === 'received';
    this.transcript.add(this.target.environment.clock.now() - this.startMs, party, what, bytes);
  }

  private addHost(name: string, see: (entry: Entry) => void): Host {
    const { plan, environment } = this.target;
    const random = new Random(plan.seed).stream(`check/${this.check.id}/${name}`);
    const journal = (entry: Entry): void => {
      if (entry.type === 'sent') this.note(name, 'sent', entry.bytes);
      else if (entry.type === 'read') this.note(name, 'received', entry.bytes);
      else if (entry.type === 'error') this.dialogue.end(new Error(entry.text));
      see(entry);
      // Not at once: the entry may come from the middle of a machine's step.
      if (entry.type !== 'event' && entry.type !== 'read')
        this.host.clock.after(0, () => this.dialogue.wake());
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

  private conclude(error: unknown): void {
    const { clock } = this.target.environment;
    const result = {
      id: this.check.id,
      rule: this.check.rule,
      ms: clock.now() - this.startMs,
      ...verdictOf(error, () => this.transcript.toLines()),
    };
    this.latenessMs = Math.max(this.latenessMs, this.shared.lateness?.nowMs ?? 0);
    const lingerMs = result.status === 'skipped' ? 0 : (this.check.lingerMs ?? 0);
    clock.after(0, () => this.hangUp(result, clock.now() + lingerMs));
  }

  private hangUp(result: CheckResult, atMs: number): void {
    const { clock } = this.target.environment;
    if (this.dialogue.isConnected) {
      if (clock.now() < atMs) return void clock.after(POLL_MS, () => this.hangUp(result, atMs));
      this.shared.onTraffic('sent');
      this.transcript.add(clock.now() - this.startMs, '', 'hung up');
    }
    for (const host of this.hosts) host.stop('close');
    this.result = result;
    this.shared.onEnd();
  }
}
