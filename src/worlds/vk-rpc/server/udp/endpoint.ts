import type { Actor } from 'xstate';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import type { Port } from '../../../../actors/sockets.js';
import { shortIdOf } from '../../codec/keys.js';
import { isPartial, NO_PID, sameLife, type Pid } from '../../codec/pid.js';
import type { Association } from '../../codec/udp/association.js';
import type { Contents } from '../../codec/udp/contents.js';
import type { Pids, Route } from '../../codec/udp/envelope.js';
import { keyWith, type Datagram, type UdpHeard } from '../../codec/udp/index.js';
import { isObsolete, type Obsolete } from '../../codec/udp/notices.js';
import type { Note } from '../../notes.js';
import { Outbox, type Accept, type Receiver } from '../channel.js';
import type { Memory } from '../memory.js';
import { udpLink } from './link.js';
import { Stream } from './stream.js';

/** What is known of one address. Without a link, the association is the generation that comes next. */
export interface Peer {
  readonly address: Address;
  association: Association;
  link?: Actor<typeof udpLink>;
  /** Why the link is about to end, if the peer knows already. */
  obsolete?: string;
}

export interface EndpointInput {
  readonly host: Host<Note>;
  readonly keys: readonly Buffer[];
  readonly memory: Memory;
}

/** What the client's socket and the server's do alike: the links, and the three obsolete notices. */
export abstract class Endpoint {
  protected readonly peers = new Map<string, Peer>();

  constructor(
    protected readonly input: EndpointInput,
    private readonly port: Port<Datagram>,
    protected readonly pid: Pid,
    private readonly dials: boolean,
  ) {}

  peerAt(address: Address): Peer | undefined {
    return this.peers.get(formatAddress(address));
  }

  receive(heard: UdpHeard, from: Address): void {
    const { host } = this.input;
    if (heard.type === 'junk') return host.blame(host.net.nameOf(from), heard.rule);
    if (heard.type === 'stray') return this.disownHash(heard.hash, heard.keyId, from);
    const peer = this.peerAt(from);
    if (isObsolete(heard.notice)) return peer && this.heed(heard.notice, peer);
    const { route, keyId } = heard;
    if ('hash' in route) return peer && this.deliver(heard, peer);
    const generation = peer?.association.generation ?? 0;
    const local = peer?.association.local ?? this.pid;
    const back = { local, remote: route.local, generation };
    if (!isPartial(route.remote) && !sameLife(route.remote, this.pid)) {
      const notice = { type: 'obsoletePid', obsolete: route.remote, pid: local } as const;
      this.notify({ ...notice, generation }, back, keyId, from);
    } else if (
      peer &&
      mayBe(peer.association.remote, route.local) &&
      route.generation < generation
    ) {
      this.notify({ type: 'obsoleteGeneration', pid: local, generation }, back, keyId, from);
    } else {
      const met = this.meet(route, keyId, from);
      if (met) this.deliver(heard, met);
    }
  }

  /** The peer that a datagram with these pids is for, if it is for any. */
  protected abstract meet(pids: Pids, keyId: number, from: Address): Peer | undefined;
  protected abstract deliver(datagram: Datagram, peer: Peer): void;
  /** The link has ended, and the peer's next generation is to be this one. */
  protected abstract vacate(peer: Peer, generation: number): void;

  protected open(peer: Peer, accept: Accept): void {
    const { host, memory } = this.input;
    const name = host.net.nameOf(peer.address);
    let reason = 'it was closed';
    const stream: Stream = new Stream(
      memory,
      (contents) => this.post(contents, peer, stream.established),
      (message) => receiver.hear(message),
    );
    const isAlive = (): boolean => peer.link === link;
    const outbox = new Outbox(
      host.clock,
      (messages) => isAlive() && link.send({ type: 'transmit', messages }),
    );
    const link: Actor<typeof udpLink> = host.spawn(udpLink, {
      name: `udpLink ${this.dials ? 'to' : 'for'} ${name}`,
      input: { stream, dialled: this.dials },
      onEmit: ({ rule }) => host.blame(name, (reason = rule)),
      onEnd: () => {
        const { obsolete, address, association } = peer;
        peer.link = peer.obsolete = undefined;
        stream.incoming.release();
        host.note({
          type: 'parted',
          link: formatAddress(address),
          generation: association.generation,
        });
        // There is no message for closing, so it says at once what it would say if asked.
        if (!obsolete && association.hash)
          this.disownHash(association.hash, shortIdOf(association.key), address, association.local);
        this.vacate(peer, association.generation + 1);
        receiver.closed(obsolete ?? reason);
      },
    });
    peer.link = link;
    const close = (): void => {
      outbox.flush();
      if (isAlive()) link.send({ type: 'close' });
    };
    const receiver: Receiver = accept({ peer: name, send: outbox.send, close });
  }

  /** Ends a link that the peer has left. */
  protected drop(peer: Peer, reason: string): void {
    if (!peer.link) return;
    peer.obsolete = reason;
    peer.link.send({ type: 'close' });
  }

  private heed(notice: Obsolete, peer: Peer): void {
    const { hash, remote, generation } = peer.association;
    if (notice.type === 'obsoleteHash') {
      if (notice.hash === hash) this.drop(peer, 'the peer has closed it, or has restarted');
    } else if (notice.type === 'obsoletePid') {
      if (sameLife(notice.obsolete, remote)) this.drop(peer, 'the peer has restarted');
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
    const { generation } = route;
    this.port.send({ type: 'datagram', route, keyId, generation, acks: {}, parts: [], notice }, to);
  }

  private post(contents: Contents, { association, address }: Peer, established: boolean): void {
    const { hash, local, remote, generation } = association;
    const route: Route = established && hash ? { hash } : { local, remote, generation };
    const keyId = shortIdOf(association.key);
    this.port.send({ type: 'datagram', route, keyId, generation, ...contents }, address);
  }
}

export function mayBe(known: Pid, heard: Pid): boolean {
  return isPartial(known) || sameLife(known, heard);
}
