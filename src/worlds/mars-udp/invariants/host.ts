import type { Settings } from '../settings.js';
import type { ModelContext } from './context.js';
import { Duties } from './duties.js';
import type { Connection, EndModel } from './end.js';
import { ReceiverModel } from './receiver.js';
import { SenderModel } from './sender.js';
import { parse, type Packet } from './wire.js';

/** What a file counts against the `storeLimit`, besides its bytes. */
const FILE_COST_BYTES = 4096;

export interface HostInput {
  readonly name: string;
  readonly settings: Settings;
  /** What the files of its earlier lives count against its `storeLimit`. */
  readonly earlierBytes: number;
  /** A sender of this host has come to its FIN. */
  readonly onWhole: (connection: Connection, file: Buffer) => void;
}

/**
 * One life of the probe or of a station. It hands each packet to its connection's end, and judges
 * those that have none. A `channel` is the address of the client's socket.
 */
export abstract class HostModel {
  /** Every end that it has had. */
  readonly ends: EndModel[] = [];
  /** How often it has turned a peer away for lack of room. */
  refusals = 0;
  hasTraffic = false;
  /** It keeps to the choices on the world's page, where the spec has several. */
  hasPromised = false;
  /** It stores what many clients send, and gives each a share. */
  protected readonly hasShares: boolean = false;
  protected readonly duties: Duties;
  /** The ends that no RST has ended, by channel and id. */
  protected readonly live = new Map<string, EndModel>();
  private readonly channels = new Map<EndModel, string>();
  private readonly excusable = new Set<string>();
  private readonly suspects = new Set<string>();
  /** The connection of the packet that it read last, if that was an RST. */
  protected lastRst: string | undefined;

  constructor(
    protected readonly context: ModelContext,
    readonly input: HostInput,
  ) {
    this.duties = new Duties(context.agenda);
  }

  read(channel: string, peer: string, bytes: Buffer): void {
    const packet = parse(bytes);
    if (!packet) return void this.suspects.add(peer);
    const key = `${channel} ${packet.id}`;
    const end = this.live.get(key);
    this.lastRst = packet.kind === 'RST' && !packet.odd ? key : undefined;
    if (end) end.read(packet);
    if (end?.isReset) this.live.delete(key);
    const isMisplaced = this.isMisplaced(packet);
    if (isMisplaced) end?.leaveOpen();
    if (packet.wrong ?? packet.odd ?? (isMisplaced || end?.isProvoked)) this.suspects.add(peer);
    if (end) return;
    const wrong = packet.wrong ?? this.readStray(channel, packet);
    if (wrong)
      this.duties.owe(key, 'wrong-gets-rst', `${this.input.name} sent no RST for ${wrong}`);
  }

  send(channel: string, bytes: Buffer): void {
    this.hasTraffic = true;
    const packet = parse(bytes);
    const fault = packet ? (packet.wrong ?? packet.odd) : 'less than a header';
    if (!packet || fault) return this.violate('wire-format', `sent ${fault}`);
    if (packet.kind === 'RST') return this.sendRst(channel, packet.id);
    if (packet.kind === 'SYN') return this.sendSyn(channel, packet);
    const end = this.live.get(`${channel} ${packet.id}`) ?? this.adopt(channel, packet.id);
    if (end) end.send(packet);
    else this.violate('open-first', `sent a packet with the id ${packet.id}, which is not open`);
  }

  /** The program is gone, and owes nothing more. */
  stop(): void {
    this.duties.clear();
    for (const end of this.live.values()) end.stop();
  }

  /** A fault that only a stop excuses. The journal shows one just after the program's last deeds. */
  unlessStopped(invariant: string, what: string): void {
    this.duties.owe(invariant, invariant, `${this.input.name} ${what}`);
    this.excusable.add(invariant);
  }

  /** The run is over, so no stop will come. */
  conclude(): void {
    for (const name of this.excusable) this.duties.call(name);
  }

  /** Whether this peer has sent anything that a sound one would not. */
  suspectsPeer(peer: string): boolean {
    return this.suspects.has(peer);
  }

  /** What the files that it keeps count against its `storeLimit`, and with `all` those under way too. */
  usedBytes(all: boolean): number {
    return this.input.earlierBytes + bytesOf(this.ends, all);
  }

  protected open(channel: string, id: number, command: number, sends: boolean): EndModel {
    const { context, input } = this;
    const connection = { host: input.name, id, command, hasPromised: this.hasPromised };
    const end = sends
      ? new SenderModel(context, connection, (file) => input.onWhole(connection, file))
      : new ReceiverModel(context, connection, () => this.isOutOfRoom(channel));
    this.ends.push(end);
    this.channels.set(end, channel);
    this.live.set(`${channel} ${id}`, end);
    return end;
  }

  protected violate(invariant: string, what: string): void {
    this.context.violate(invariant, `${this.input.name} ${what}`);
  }

  /** Whether it is a SYN with an id that only the other side's SYNs have. */
  protected abstract isMisplaced(packet: Packet): boolean;
  /** Reads a packet of no open connection. Returns what is wrong with it, if it must get an RST. */
  protected abstract readStray(channel: string, packet: Packet): string | undefined;
  protected abstract sendSyn(channel: string, packet: Packet): void;
  /** The end of a connection that is taken up only by sending on it. */
  protected abstract adopt(channel: string, id: number): EndModel | undefined;

  protected sendRst(channel: string, id: number): void {
    const key = `${channel} ${id}`;
    const end = this.live.get(key);
    const isOwed = this.duties.settle(key);
    this.live.delete(key);
    if (!end) {
      if (!isOwed && this.lastRst === key)
        this.violate('rst-has-cause', 'answered an RST with an RST');
    } else if (!end.reset()) {
      this.unlessStopped(
        'rst-has-cause',
        'gave up a sound connection before 20 sends were in vain',
      );
    }
  }

  private isOutOfRoom(channel: string): boolean {
    const { storeLimit } = this.input.settings;
    const used = this.usedBytes(true);
    const own = this.ends.filter((end) => this.channels.get(end) === channel);
    const mayBePastShare = used > 0.9 * storeLimit || bytesOf(own, true) > storeLimit / 2;
    if (used <= storeLimit && !(this.hasShares && mayBePastShare)) return false;
    this.context.saw('a receiver has no room');
    this.refusals++;
    return true;
  }
}

function bytesOf(ends: readonly EndModel[], all: boolean): number {
  return ends
    .filter((end) => end instanceof ReceiverModel)
    .filter(({ storedAs, isClosed, isReset }) => storedAs ?? (all && (isClosed || !isReset)))
    .reduce((sum, { received }) => sum + received + FILE_COST_BYTES, 0);
}
