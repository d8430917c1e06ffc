import type { Entry, Mishap } from '../../actors/journal.js';
import { RANDOM_FAULTS } from '../../net/conditions.js';
import type { Transport } from '../../worlds/world.js';
import type { Plan } from '../scenario/plan.js';
import { MISHAPS, type Fault } from '../scenario/schema.js';

/** Warnings kept for one run. */
const MAX_WARNINGS = 20;
/** The conditions that only one transport has. */
const ONLY = {
  tcp: ['split', 'merge', 'stall', 'reset'],
  udp: ['duplicate', 'reorder', 'corrupt'],
} as const;

const keyOf = (link: readonly string[], packet: number): string => `${link.join()} ${packet}`;

/** Finds what a scenario asked of the network and did not get. */
export class FaultAudit {
  private readonly mishaps = new Map<string, Mishap>();
  private readonly isScripted: boolean;
  /** `raw` leaves the transport to its programs. */
  private isOnlyUdp: boolean | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly real: boolean,
  ) {
    this.isScripted = plan.faults.some(({ link }) => link);
  }

  private get transport(): Transport {
    return this.isOnlyUdp ? 'udp' : this.plan.transport;
  }

  see(entry: Entry): void {
    if (entry.type === 'open') this.isOnlyUdp = false;
    else if (entry.type === 'sent') this.isOnlyUdp ??= true;
    if (entry.type !== 'mishap' || !this.isScripted) return;
    this.mishaps.set(keyOf([entry.host, entry.peer], entry.packet), entry.mishap);
  }

  /** `applied` are the faults with a time that had an effect. */
  warnings(applied: ReadonlySet<Fault>, endMs: number): string[] {
    const { faults, drawnFaults } = this.plan;
    const unapplied = faults.slice(0, faults.length - drawnFaults).flatMap((fault, index) => {
      const reason = fault.link
        ? this.missed(fault)
        : !applied.has(fault) && timedReason(fault, endMs);
      return reason ? [`fault ${index + 1} (${nameOf(fault)}) ${reason}`] : [];
    });
    return [...this.conditions(), ...unapplied].slice(0, MAX_WARNINGS);
  }

  private conditions(): string[] {
    const { net, netName } = this.plan;
    const { transport } = this;
    if (this.real) {
      const isPlain =
        netName === 'lan' ||
        (net.latency + net.jitter === 0 &&
          !net.bandwidth &&
          RANDOM_FAULTS.every((kind) => !net[kind]));
      return isPlain
        ? []
        : ['net is not applied on real sockets: put `botworlds proxy` between them'];
    }
    const idle = netName === 'custom' ? ONLY[transport === 'tcp' ? 'udp' : 'tcp'] : [];
    return idle
      .filter((kind) => net[kind] > 0)
      .map(
        (kind) => `net.${kind} does nothing to ${transport.toUpperCase()}, which this world uses`,
      );
  }

  private missed(fault: Fault): string | undefined {
    if (this.real) return 'is not applied on real sockets';
    const mishap = this.mishaps.get(keyOf(fault.link ?? [], fault.packet ?? 0));
    const missed = MISHAPS.filter(
      (kind) => fault[kind] !== undefined && mishap?.[kind] === undefined,
    );
    if (missed.length === 0) return undefined;
    const foreign =
      this.transport === 'tcp' ? ['duplicate', 'corrupt'] : ['reset', 'merge', 'split'];
    const reason = missed.every((kind) => foreign.includes(kind))
      ? `it does nothing to ${this.transport.toUpperCase()}`
      : (mishap?.reset ?? mishap?.drop)
        ? 'the packet was lost to another fault'
        : 'no such packet was sent, or it was too short';
    return `did not ${missed.join(' or ')}: ${reason}`;
  }
}

function timedReason({ at = 0, heal }: Fault, endMs: number): string {
  return heal && at <= endMs
    ? 'found no such partition to heal'
    : 'was due after the run had ended';
}

function nameOf({ partition, heal, crash, stop, link, packet }: Fault): string {
  const sides = (partition ?? heal)?.map((side) => [side].flat().join('+')).join(', ');
  if (sides !== undefined) return `${heal ? 'heal' : 'partition'} ${sides}`;
  if (crash ?? stop) return crash ? `crash ${crash}` : `stop ${stop}`;
  return `packet ${packet} from ${link?.join(' to ')}`;
}
