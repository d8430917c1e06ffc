import { Subject } from 'rxjs';
import { formatAddress, type Address } from '../../../../actors/network.js';
import { isPartial, sameLife } from '../../codec/pid.js';
import { Association } from '../../codec/udp/association.js';
import type { Pids } from '../../codec/udp/envelope.js';
import { keyWith, type Datagram } from '../../codec/udp/index.js';
import type { Channel } from '../channel.js';
import { Endpoint, type Peer } from './endpoint.js';

const MAX_PEERS = 16_384;
/** A closed connection is remembered this long, so that a late datagram cannot open it again. */
const REMEMBER_MS = 60_000;

/** A server's socket. It knows a client by its address, whatever the client's pid says. */
export class Acceptor extends Endpoint {
  /** While nobody subscribes, no new connection is taken. */
  readonly channel$ = new Subject<Channel>();

  protected meet(pids: Pids, keyId: number, from: Address): Peer | undefined {
    const { host, keys, peers } = this.input;
    const { local: theirs, remote: ours, generation } = pids;
    const known = this.peerAt(from);
    if (known) {
      const { association } = known;
      if (sameLife(association.remote, theirs) && association.generation === generation)
        return known;
      if (theirs.utime < association.remote.utime) return undefined;
      this.drop(known, 'the client has made a new connection');
    } else if (peers.size >= MAX_PEERS) {
      host.log(`${formatAddress(from)} is not let in: there are ${MAX_PEERS} connections`);
      return undefined;
    }
    const key = keyWith(keys, keyId);
    if (!key || !this.channel$.observed || isPartial(theirs)) return undefined;
    // It goes by the address that it was called at, which a wildcard or a relay hides from it.
    const local = { ...this.pid, ip: ours.ip, port: ours.port };
    const peer = { address: from, association: new Association(key, local, theirs, generation) };
    peers.set(formatAddress(from), peer);
    return peer;
  }

  protected override deliver(datagram: Datagram, peer: Peer): void {
    if (!peer.link$ && this.channel$.observed) this.channel$.next(this.open(peer, false));
    super.deliver(datagram, peer);
  }

  protected vacate(peer: Peer, generation: number): void {
    const { host, peers } = this.input;
    const next = (peer.association = peer.association.with(peer.association.remote, generation));
    const at = formatAddress(peer.address);
    host.clock.after(REMEMBER_MS, () => {
      if (peers.get(at)?.association === next && !peer.link$) peers.delete(at);
    });
  }
}
