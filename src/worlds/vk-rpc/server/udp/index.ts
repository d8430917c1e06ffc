import { ReplaySubject, take } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import type { Address } from '../../../../actors/network.js';
import { bind, type Port } from '../../../../actors/sockets.js';
import { keysIn } from '../../codec/keys.js';
import { newPid } from '../../codec/pid.js';
import { udpCodec, type Datagram } from '../../codec/udp/index.js';
import type { Note } from '../../notes.js';
import type { Settings } from '../../settings.js';
import type { RpcTransport } from '../channel.js';
import { Memory } from '../memory.js';
import { Acceptor } from './acceptor.js';
import { Dialler } from './dialler.js';
import type { Endpoint } from './endpoint.js';

/** One socket serves, and one other makes all calls. */
export function udpTransport(
  host: Host<Note>,
  settings: Settings,
  own: Address,
  memory = new Memory(settings.memory),
): RpcTransport {
  const keys = keysIn(settings.key);
  const input = { host, keys, memory };
  let dialler$: ReplaySubject<Dialler> | undefined;

  const open = <E extends Endpoint>(
    address: Address,
    make: (port: Port<Datagram>) => E,
  ): ReplaySubject<E> => {
    const endpoint$ = new ReplaySubject<E>(1);
    let endpoint: E | undefined;
    const codec = udpCodec(keys, host.secrets, (at) => endpoint?.peerAt(at)?.association);
    bind(host, address, codec, (port) => {
      endpoint = make(port);
      endpoint$.next(endpoint);
      return (heard, from) => endpoint?.receive(heard, from);
    });
    return endpoint$;
  };

  return {
    connect(address, accept, onFailed) {
      const [key] = keys;
      if (!key) return onFailed('UDP needs a key');
      dialler$ ??= open(
        { host: own.host, port: 0 },
        (port) => new Dialler(input, port, newPid(host, port.address), true),
      );
      dialler$.pipe(take(1)).subscribe((dialler) => dialler.connect(address, key, accept));
    },
    listen(address, accept) {
      const acceptor$ = open(
        address,
        (port) => new Acceptor(input, port, newPid(host, port.address), false),
      );
      acceptor$.subscribe((acceptor) => (acceptor.accept = accept));
      return () => acceptor$.subscribe((acceptor) => (acceptor.accept = undefined));
    },
  };
}
