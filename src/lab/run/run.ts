import { Subject } from 'rxjs';
import type { Clock } from '../../actors/clock.js';
import { Host, type Platform } from '../../actors/host.js';
import type { Cut, Entry, Verdict } from '../../actors/journal.js';
import type { Inspector, TransitionListener } from '../../actors/machine.js';
import type { Address } from '../../actors/network.js';
import { withQuota } from '../../actors/quota.js';
import { Random } from '../../actors/random.js';
import type { Partitions } from '../../net/partitions.js';
import type { Controls, ProgramConfig } from '../../worlds/world.js';
import { isForeign } from '../programs/cast.js';
import { SHUTDOWN_MS } from '../scenario/faults.js';
import type { Plan, Role } from '../scenario/plan.js';
import { FaultSchedule, type FaultTarget } from './fault-schedule.js';
import { Supervision } from './supervision.js';

/** Where a run takes place: in memory, or on sockets. */
export interface Environment {
  readonly clock: Clock;
  readonly epochMs: number;
  readonly partitions: Partitions;
  /** Where a member listens, or where a peer outside the run is. */
  addressOf(name: string): Address;
  equip(name: string, random: Random): Pick<Platform, 'net' | 'files' | 'secrets'>;
  /** Takes from a member's folder what a crash would, where that can be done. */
  loseUnsynced?(name: string): void;
}

/** A member while it runs. */
export interface Running {
  readonly host: Host;
  controls?: Controls;
  /** Set while it winds down. */
  onFinish?: () => void;
}

/** A plan under way: it starts and stops the members, applies the faults, and keeps the journal. */
export class Run implements FaultTarget {
  readonly entry$ = new Subject<Entry>();
  readonly running = new Map<string, Running>();
  readonly verdicts = new Map<string, Verdict>();
  /** The members whose verdicts the run waits for: the bots, or with none, the servers. */
  readonly awaited: Set<string>;
  readonly faults: FaultSchedule;
  /** For a run with a user's code in it. */
  readonly supervision: Supervision | undefined;
  /** Follows the machines of the members that start from now on. */
  inspector: Inspector | undefined;
  /** The users' servers that do not listen yet, and the bots that wait for them. */
  private readonly starting: Set<string>;
  private readonly waiting = new Set<string>();
  private readonly roles: ReadonlyMap<string, Role>;
  private readonly lives = new Map<string, number>();
  private dismissed = false;
  private roster: ProgramConfig['roster'] = [];

  constructor(
    readonly plan: Plan,
    readonly environment: Environment,
    private readonly onTransition?: TransitionListener,
  ) {
    this.faults = new FaultSchedule(environment.clock, this);
    this.roles = new Map(plan.roles.map((role) => [role.name, role]));
    this.supervision = plan.roles.some(({ program }) => program.runtime)
      ? new Supervision()
      : undefined;
    const servers = plan.roles.filter((role) => role.bot === undefined && isForeign(role.program));
    this.starting = new Set(servers.map(({ name }) => name));
    const bots = plan.roles.filter(({ bot }) => bot !== undefined);
    this.awaited = new Set((bots.length > 0 ? bots : plan.roles).map(({ name }) => name));
  }

  begin(): void {
    const { plan, environment } = this;
    this.roster = plan.roles.map(({ name, bot, peers, settings }) => ({
      name,
      bot,
      peers,
      settings,
      address: environment.addressOf(name),
    }));
    for (const { name, startMs } of plan.roles)
      environment.clock.after(startMs, () => this.start(name));
    this.faults.begin(plan.faults);
  }

  /** Takes steps until one returns false, and lets a user's promises settle between them. */
  async drive(step: () => boolean): Promise<void> {
    const { supervision } = this;
    if (supervision) await supervision.drive(() => !supervision.refusal && step());
    else while (step());
  }

  readonly record = (entry: Entry): void => {
    this.entry$.next(entry);
    if (entry.type === 'finish') {
      this.settle(entry.host, entry.verdict);
      this.running.get(entry.host)?.onFinish?.();
    } else if (entry.type === 'exit') {
      this.kill(entry.host, false);
    } else if (entry.type === 'listen' || entry.type === 'stop') {
      if (entry.type === 'listen' && entry.address.port !== this.plan.worldModule.world.port)
        return;
      if (!this.starting.delete(entry.host) || this.starting.size > 0) return;
      for (const name of this.waiting) this.environment.clock.after(0, () => this.start(name));
    } else if (entry.type === 'error') {
      const role = this.roles.get(entry.host);
      if (role?.bot !== undefined) this.settle(entry.host, { ok: false, text: entry.text });
      if (role?.entrant !== undefined)
        this.environment.clock.after(0, () => this.kill(entry.host, true));
    }
  };

  /** `step` marks a change made by hand. */
  partition(type: 'partition' | 'heal', cut: Cut, step?: number): void {
    this.record({
      t: this.environment.clock.now(),
      host: '',
      type,
      cut,
      ...(step !== undefined && { step }),
    });
    this.environment.partitions[type === 'heal' ? 'heal' : 'cut'](cut);
  }

  kill(name: string, crashed: boolean): void {
    const member = this.running.get(name);
    if (!member) return;
    this.running.delete(name);
    this.record({ t: this.environment.clock.now(), host: name, type: 'stop', crashed });
    member.host.stop(crashed ? 'reset' : 'close');
    member.controls?.release?.();
    if (crashed) this.environment.loseUnsynced?.(name);
  }

  /** Lets a member wind down, if it knows how, and then stops it. */
  shutDown(name: string, then: () => void): void {
    const member = this.running.get(name);
    const stop = (): void => {
      if (this.running.get(name) === member) this.kill(name, false);
      then();
    };
    if (!member?.controls?.shutDown || member.onFinish) return stop();
    const deadline = this.environment.clock.after(SHUTDOWN_MS, stop);
    member.onFinish = () => {
      member.onFinish = () => undefined;
      deadline.cancel();
      this.environment.clock.after(0, stop);
    };
    member.host.guard(() => member.controls?.shutDown?.());
  }

  takeDown(name: string, how: 'crash' | 'stop', down: () => void): void {
    if (how === 'crash') this.kill(name, true);
    this.shutDown(name, down);
  }

  bringUp(name: string): void {
    if (this.environment.clock.now() >= (this.roles.get(name)?.startMs ?? 0)) this.start(name);
  }

  abandon(name: string): void {
    if (this.roles.get(name)?.bot !== undefined)
      this.settle(name, { ok: false, text: 'was taken down' });
  }

  /** Ends the run: nothing more starts, and nothing more is written. */
  dismiss(): void {
    this.dismissed = true;
    this.entry$.complete();
    for (const { host, controls } of this.running.values()) {
      host.stop('close');
      controls?.release?.();
    }
    this.running.clear();
  }

  private start(name: string): void {
    const { plan, environment, roster } = this;
    const role = this.roles.get(name);
    if (!role || this.running.has(name) || this.faults.holdsDown(name) || this.dismissed) return;
    if (role.bot !== undefined && this.starting.size > 0) return void this.waiting.add(name);
    const life = this.lives.get(name) ?? 0;
    this.lives.set(name, life + 1);
    const random = new Random(plan.seed).stream(
      life === 0 ? `host/${name}` : `host/${name}/${life}`,
    );
    const { clock, epochMs } = environment;
    const equipment = environment.equip(name, random);
    const limitBytes = plan.worldModule.world.storeLimit?.(role.settings);
    const hasQuota = limitBytes !== undefined && !isForeign(role.program);
    const host: Host = new Host(name, {
      clock,
      epochMs,
      random,
      journal: this.record,
      onTransition: this.onTransition,
      inspector: this.inspector,
      supervisor: this.supervision?.supervisorOf(() => member),
      ...equipment,
      ...(hasQuota && { files: withQuota(equipment.files, limitBytes, clock) }),
    });
    const member: Running = { host };
    this.running.set(name, member);
    this.record({ t: clock.now(), host: name, type: 'start' });
    const peers = role.peers.map((peer) => environment.addressOf(peer));
    const config = { settings: role.settings, address: environment.addressOf(name), peers, roster };
    host.guard(() => {
      member.controls = role.program.start(host, config) ?? undefined;
    });
  }

  private settle(name: string, verdict: Verdict): void {
    if (this.awaited.delete(name)) this.verdicts.set(name, verdict);
  }
}
