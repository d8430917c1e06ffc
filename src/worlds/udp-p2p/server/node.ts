import { merge, ReplaySubject, Subject, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { Transfers } from '../../engines/console/transfers.js';
import { FileShares } from '../../engines/file-shares.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { ProgramConfig } from '../../world.js';
import { codecFor, packet, type Kind, type Message, type Packet } from '../codec/index.js';
import { damaged } from '../rules.js';
import type { Settings } from '../settings.js';
import { PARTS, PeerLink, type LinkEvent } from './link.js';

const CHECKSUM = 'a packet carries the CRC-16 that the setting "checksum" names';
/** Only a peer that believes itself connected sends these unasked. */
const OF_A_CONNECTION = new Set<Kind>([
  'text',
  'lastText',
  'fragmentSize',
  'fileHeader',
  'file',
  'lastFile',
  'heartbeat',
]);

/** A port, with a link to each peer that it has called or that has called it. */
export class Node {
  /** By address, as they come and go. */
  readonly links = new Map<string, PeerLink>();
  /** What the links tell their user. */
  readonly event$ = new Subject<LinkEvent>();
  /** Its own address, once the port is open. */
  readonly listening$ = new ReplaySubject<Address>(1);
  readonly transfers: Transfers;
  private takesCallers: boolean;
  private port: Port<Message, Packet> | undefined;
  private readonly settings: Settings;
  private readonly parts: typeof PARTS;
  private readonly shares: FileShares;
  /** By IP address. A caller that is not connected keeps its place only until that is needed. */
  private readonly callers: SharedLimit<string, PeerLink>;

  /** Opens the port, and calls the program's peers. */
  constructor(
    private readonly host: Host<Note>,
    { settings, address, peers }: ProgramConfig<Settings>,
    { takesCallers = false, parts = PARTS } = {},
  ) {
    [this.settings, this.takesCallers, this.parts] = [settings, takesCallers, parts];
    this.transfers = new Transfers(host.clock, (text) => host.log(text));
    this.shares = new FileShares(host.files, settings.storeLimit);
    this.callers = new SharedLimit({
      total: settings.maxPeers,
      share: settings.maxPeers,
      evict: (link) => link.disconnect(),
    });
    host.subscribe(openPort(host, address, codecFor(settings.checksum)), (port) => {
      this.port = port;
      host.note({ type: 'revision', number: 2 });
      host.subscribe(port.received$, ({ message, from }) => this.hear(message, from));
      for (const peer of peers) this.call(peer);
      this.listening$.next(port.address);
    });
  }

  get address(): Address | undefined {
    return this.port?.address;
  }

  /** The link to this address, which is opened unless it is there already. */
  call(to: Address): PeerLink {
    const known = this.links.get(formatAddress(to));
    if (known && !known.connection.snapshot.matches('lingering')) return known;
    known?.connection.stop();
    const link = this.open(to);
    link.order$.next({ type: 'connect' });
    return link;
  }

  /** Ends every connection, and takes no more callers. Completes once they have all ended. */
  quit(): Observable<void> {
    const links = [...this.links.values()];
    this.takesCallers = false;
    this.host.note({ type: 'gone', lost: false });
    for (const link of links) link.disconnect();
    return merge(...links.map(({ connection }) => connection.ended$));
  }

  private hear(message: Message, from: Address): void {
    const { host } = this;
    if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
    const link = this.links.get(formatAddress(from));
    if (link) return link.heard$.next(message);
    if (message.type === 'damaged') return host.blame(host.net.nameOf(from), CHECKSUM);
    const hasRoom = this.takesCallers && this.callers.admits(from.host);
    if (message.type === 'syn') {
      if (hasRoom) this.admit(from, this.open(from)).heard$.next(message);
      else this.port?.send(packet('fin', message.sequence), from);
    } else if (hasRoom && OF_A_CONNECTION.has(message.type)) {
      // We have restarted, and a SYN is the only way to say so.
      this.admit(from, this.call(from));
    }
  }

  private admit({ host: ip }: Address, link: PeerLink): PeerLink {
    const { host, callers } = this;
    callers.take(ip, link);
    callers.release(link);
    host.subscribe(link.connection.emitted$.pipe(ofType('connected', 'over')), ({ type }) => {
      if (type === 'over') callers.release(link);
      else if (!callers.take(ip, link)) link.disconnect();
    });
    host.subscribe(link.connection.ended$, () => callers.delete(link));
    return link;
  }

  private open(to: Address): PeerLink {
    const { host, settings, links, parts, transfers } = this;
    const key = formatAddress(to);
    const files = this.shares.of(key);
    const link = new PeerLink(host, host.net.nameOf(to), { settings, parts, files, transfers });
    links.set(key, link);
    host.subscribe(link.send$, (each) =>
      this.port?.send(damaged(each, settings.damage, host.random), to),
    );
    host.subscribe(link.event$, (event) => this.event$.next(event));
    host.subscribe(link.connection.ended$, () => links.get(key) === link && links.delete(key));
    return link;
  }
}
