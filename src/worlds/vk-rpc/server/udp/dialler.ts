import { formatAddress, type Address } from '../../../../actors/network.js';
import { isPartial, partialPid } from '../../codec/pid.js';
import { Association } from '../../codec/udp/association.js';
import type { Pids } from '../../codec/udp/envelope.js';
import type { Channel } from '../channel.js';
import { Endpoint, mayBe, type Peer } from './endpoint.js';

/** A client's socket. It keeps its port, so each new connection takes the next generation. */
export class Dialler extends Endpoint {
  /** The connection is open at once: its first datagram carries data. */
  connect(address: Address, key: Buffer): Channel {
    const peer = this.peerAt(address) ?? {
      address,
      association: new Association(key, this.pid, partialPid(address), 0),
    };
    this.input.peers.set(formatAddress(address), peer);
    this.drop(peer, 'another connection took its place');
    return this.open(peer, true);
  }

  protected meet({ local, generation }: Pids, _: number, from: Address): Peer | undefined {
    const peer = this.peerAt(from);
    if (!peer?.link$ || isPartial(local) || !mayBe(peer.association.remote, local))
      return undefined;
    if (generation > peer.association.generation) {
      this.drop(peer, 'the server is at a later generation');
      this.vacate(peer, generation + 1);
      return undefined;
    }
    if (isPartial(peer.association.remote)) peer.association = peer.association.with(local);
    return peer;
  }

  protected vacate(peer: Peer, generation: number): void {
    peer.association = peer.association.with(partialPid(peer.address), generation);
  }
}
