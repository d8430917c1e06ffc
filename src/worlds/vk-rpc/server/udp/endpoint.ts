import { count, finalize, map, Subject } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import { ofType, silence } from '../../../../actors/operators.js';
import type { Port } from '../../../../actors/port.js';
import { shortIdOf } from '../../codec/keys.js';
import { isPartial, newPid, NO_PID, sameLife, type Pid } from '../../codec/pid.js';
import { MAX_TIMEOUT_MS, type Batch } from '../../codec/rpc/index.js';
import {
  isObsolete,
  keyWith,
  type Association,
  type Datagram,
  type Obsolete,
  type Pids,
  type UdpHeard,
} from '../../codec/udp/index.js';
import type { Note } from '../../notes.js';
import { channelOf, type Channel } from '../channel.js';
import type { Memory } from '../memory.js';
import { FIRST_RESEND_MS, udpLink } from './link.js';
import { ReceiveWindow } from './receive-window.js';

/** There is no keep-alive. Both outlast any long poll, and the client forgets first. */
const IDLE_MS = { client: MAX_TIMEOUT_MS + 60_000, server: MAX_TIMEOUT_MS + 120_000 };

/** What is known of one address. Without a link, the association is the one that comes next. */
export interface Peer {
  readonly address: Address;
  association: Association;
  /** What its link hears. */
  link$?: Subject<Datagram | { type: 'obsolete'; reason: string; isRestart: boolean }>;
}

export interface EndpointInput {
  readonly host: Host<Note>;
  readonly keys: readonly Buffer[];
  readonly memory: Memory;
  readonly port: Port<UdpHeard, Datagram>;
  readonly peers: Map<string, Peer>;
}

/** What the client's socket and the server's do alike: the links, and the three obsolete notices. */
export abstract class Endpoint {
  protected readonly pid: Pid;

  constructor(protected readonly input: EndpointInput) {
    const { host, port } = input;
    this.pid = newPid(host, port.address);
    host.subscribe(port.received$, ({ message, from }) => this.receive(message, from));
  }

  /** The peer that a datagram with these pids is for, if it is for any. */
  protected abstract meet(pids: Pids, keyId: number, from: Address): Peer | undefined;
  /** The link has ended, and the peer's next generation is to be this one. */
  protected abstract vacate(peer: Peer, generation: number): void;

  protected peerAt(address: Address): Peer | undefined {
    return this.input.peers.get(formatAddress(address));
  }

  protected deliver(datagram: Datagram, peer: Peer): void {
    peer.link$?.next(datagram);
  }

  protected open(peer: Peer, dialled: boolean): Channel {
    const { host, memory, port } = this.input;
    const peerName = host.net.nameOf(peer.address);
    const name = `udpLink ${dialled ? 'to' : 'for'} ${peerName}`;
    const window = new ReceiveWindow(memory);
    const link$: Peer['link$'] = (peer.link$ = new Subject());
    const outbound$ = new Subject<Batch>();
    const link = host.run(udpLink, { name, input: { dialled }, peer: peerName }).receive(
      outbound$,
      link$.pipe(
        map((event) => (event.type === 'datagram' ? { ...event, ...window.absorb(event) } : event)),
        finalize(() => window.release()),
      ),
      link$.pipe(silence(IDLE_MS[dialled ? 'client' : 'server'], host.clock)),
    );
    link.stopOn(outbound$.pipe(count()));
    host.subscribe(link.emitted$.pipe(ofType('send')), ({ contents, byHash }) => {
      const { keyId, generation } = peer.association;
      const route = peer.association.route(byHash);
      port.send({ type: 'datagram', route, keyId, generation, ...contents }, peer.address);
    });
    host.subscribe(link.ended$, () => {
      if (peer.link$ !== link$) return;
      // There is no message for closing, so it says at once what it would say if asked.
      const { hash, keyId, local } = peer.association;
      if (hash) this.disownHash(hash, keyId, peer.address, local);
      this.drop(peer, 'it was closed');
    });
    // A new life that answers a first try was there to get it, unless the old one spoke meanwhile.
    let [heardMs, goneSinceMs] = [-Infinity, Infinity];
    host.subscribe(link$, (event) => {
      const nowMs = host.clock.now();
      if (event.type === 'datagram') heardMs = nowMs;
      else if (event.isRestart) goneSinceMs = Math.max(heardMs, nowMs - FIRST_RESEND_MS);
    });
    const [inbound$, done$] = [link.emitted$.pipe(ofType('rpc')), link.done$];
    const channel = channelOf(host, peerName, { inbound$, outbound$, done$ });
    return { ...channel, wasUnread: (sentMs) => sentMs > goneSinceMs };
  }

  protected drop(peer: Peer, reason: string, isRestart = false): void {
    const { link$, address, association } = peer;
    const { generation } = association;
    if (!link$) return;
    peer.link$ = undefined;
    link$.next({ type: 'obsolete', reason, isRestart });
    link$.complete();
    this.input.host.note({ type: 'parted', link: formatAddress(address), generation });
    this.vacate(peer, generation + 1);
  }

  private receive(heard: UdpHeard, from: Address): void {
    const { host } = this.input;
    if (heard.type === 'junk') return host.blame(host.net.nameOf(from), heard.rule);
    if (heard.type === 'stray') return this.disownHash(heard.hash, heard.keyId, from);
    const peer = this.peerAt(from);
    if (isObsolete(heard.notice)) return peer && this.heed(heard.notice, peer);
    const { route, keyId } = heard;
    if ('hash' in route) return peer && this.deliver(heard, peer);
    const { local, generation } = peer?.association ?? { local: this.pid, generation: 0 };
    const back = { local, remote: route.local, generation };
    const isKnown = peer && mayBe(peer.association.remote, route.local);
    if (!mayBe(route.remote, this.pid)) {
      const obsolete = route.remote;
      this.notify({ type: 'obsoletePid', obsolete, pid: local, generation }, back, keyId, from);
    } else if (isKnown && route.generation < generation) {
      this.notify({ type: 'obsoleteGeneration', pid: local, generation }, back, keyId, from);
    } else {
      const met = this.meet(route, keyId, from);
      if (met) this.deliver(heard, met);
    }
  }

  private heed(notice: Obsolete, peer: Peer): void {
    const { hash, remote, generation } = peer.association;
    if (notice.type === 'obsoleteHash') {
      const isRestart = !mayBe(remote, notice.pid);
      if (notice.hash === hash)
        this.drop(peer, 'the peer has closed it, or has restarted', isRestart);
    } else if (notice.type === 'obsoletePid') {
      if (sameLife(notice.obsolete, remote)) this.drop(peer, 'the peer has restarted', true);
    } else if (mayBe(remote, notice.pid) && notice.generation > generation) {
      this.drop(peer, 'the peer is at a later generation');
      this.vacate(peer, notice.generation);
    }
  }

  private disownHash(hash: bigint, keyId: number | undefined, to: Address, pid = this.pid): void {
    const key = keyWith(this.input.keys, keyId) ?? this.input.keys[0];
    const route = { local: pid, remote: NO_PID, generation: 0 };
    if (key) this.notify({ type: 'obsoleteHash', hash, pid }, route, shortIdOf(key), to);
  }

  private notify(notice: Obsolete, route: Pids, keyId: number, to: Address): void {
    const contents = { generation: route.generation, acks: {}, parts: [], notice };
    this.input.port.send({ type: 'datagram', route, keyId, ...contents }, to);
  }
}

export function mayBe(known: Pid, heard: Pid): boolean {
  return isPartial(known) || sameLife(known, heard);
}
