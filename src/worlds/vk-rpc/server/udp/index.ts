import { map, mergeMap, shareReplay, type Observable } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Address } from '../../../../actors/network.js';
import { openPort } from '../../../../actors/sockets.js';
import { keysIn } from '../../codec/keys.js';
import { udpCodec } from '../../codec/udp/index.js';
import type { Note } from '../../notes.js';
import type { Settings } from '../../settings.js';
import type { RpcTransport } from '../channel.js';
import { Memory } from '../memory.js';
import { Acceptor } from './acceptor.js';
import { Dialler } from './dialler.js';
import type { EndpointInput, Peer } from './endpoint.js';

/** One socket serves, and one other makes all calls. */
export function udpTransport(host: Host<Note>, settings: Settings, own: Address): RpcTransport {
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
  const dialler$ = open({ host: own.host, port: 0 }).pipe(
    map((input) => new Dialler(input)),
    shareReplay(1),
  );
  return {
    connect: (address) => dialler$.pipe(map((dialler) => dialler.connect(address, key))),
    accept: (address) => open(address).pipe(mergeMap((input) => new Acceptor(input).channel$)),
  };
}
