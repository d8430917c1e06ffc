import { map, mergeMap, shareReplay, Subject, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import { catchRefusal } from '../../../../actors/operators.js';
import { openPort } from '../../../../actors/sockets.js';
import { keysIn } from '../../codec/keys.js';
import { isPartial, partialPid, sameLife } from '../../codec/pid.js';
import { Association, keyWith, udpCodec, type Datagram, type Pids } from '../../codec/udp/index.js';
import type { Note } from '../../notes.js';
import type { Settings } from '../../settings.js';
import { disconnected, type Channel, type RpcTransport } from '../channel.js';
import { Memory } from '../memory.js';
import { Endpoint, mayBe, type EndpointInput, type Peer } from './endpoint.js';

const MAX_PEERS = 16_384;
/** A closed connection is remembered this long, so that a late datagram cannot open it again. */
const REMEMBER_MS = 60_000;

/** One socket serves, and one other makes all calls. */
export function udpTransport(host: Host<Note>, settings: Settings, local: Address): RpcTransport {
  const keys = keysIn(settings.key);
  const [key] = keys;
  if (!key) throw new RangeError('UDP needs a key');
  const memory = new Memory(settings.memory);
  const open = (address: Address): Observable<EndpointInput> => {
    const peers = new Map<string, Peer>();
    const codec = udpCodec(keys, host.secrets, (at) => peers.get(formatAddress(at))?.association);
    return openPort(host, address, codec).pipe(
      map((port) => ({ host, keys, memory, port, peers })),
    );
  };
  const dialler$ = open({ host: local.host, port: 0 }).pipe(
    map((input) => new Dialler(input)),
    shareReplay(1),
  );
  return {
    connect: (address) =>
      dialler$.pipe(
        map((dialler) => dialler.connect(address, key)),
        catchRefusal(disconnected),
      ),
    accept: (address) => open(address).pipe(mergeMap((input) => new Acceptor(input).channel$)),
  };
}

/** A server's socket. It knows a client by its address, whatever the client's pid says. */
class Acceptor extends Endpoint {
  /** While nobody subscribes, no new connection is taken. */
  readonly channel$ = new Subject<Channel>();

  protected meet(pids: Pids, keyId: number, from: Address): Peer | undefined {
    const { host, keys, peers } = this.input;
    const { local: theirs, remote: ours, generation } = pids;
    const known = this.peerAt(from);
    if (known) {
      const { remote, generation: current } = known.association;
      if (sameLife(remote, theirs) && current === generation) return known;
      if (theirs.utime < remote.utime) return undefined;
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

/** A client's socket. It keeps its port, so each new connection takes the next generation. */
class Dialler extends Endpoint {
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
    if (!peer?.link$) return undefined;
    const known = peer.association;
    if (isPartial(local) || !mayBe(known.remote, local)) return undefined;
    if (generation > known.generation) {
      this.drop(peer, 'the server is at a later generation');
      this.vacate(peer, generation + 1);
      return undefined;
    }
    if (isPartial(known.remote)) peer.association = known.with(local);
    return peer;
  }

  protected vacate(peer: Peer, generation: number): void {
    peer.association = peer.association.with(partialPid(peer.address), generation);
  }
}
