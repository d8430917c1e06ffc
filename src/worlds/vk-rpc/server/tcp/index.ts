import {
  count,
  distinctUntilChanged,
  filter,
  finalize,
  map,
  merge,
  mergeMap,
  pipe,
  skipUntil,
  Subject,
  switchMap,
  take,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import { attach } from '../../../../actors/attach.js';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Connection } from '../../../../actors/network.js';
import { catchRefusal, ofType, silence } from '../../../../actors/operators.js';
import { accept, connect } from '../../../../actors/sockets.js';
import { crc32c } from '../../codec/checksums.js';
import { keysIn } from '../../codec/keys.js';
import { newPid, partialPid } from '../../codec/pid.js';
import { MAX_MESSAGE_BYTES, type Batch } from '../../codec/rpc/index.js';
import { Packer, tcpCodec, Unpacker, type TcpHeard } from '../../codec/tcp/index.js';
import { allowsPlain } from '../../rules/index.js';
import { clientSide, serverSide, type Side } from '../../rules/negotiation.js';
import type { Settings } from '../../settings.js';
import {
  channelOf,
  disconnected,
  MAX_UNSENT_BYTES,
  type Channel,
  type Disconnected,
  type RpcTransport,
} from '../channel.js';
import { Memory } from '../memory.js';
import { tcpLink } from './link.js';

/** The client's is the shorter, so that the two do not ping at once. */
const READ_TIMEOUT_MS = { client: 10_000, server: 11_000 };

export function tcpTransport(host: Host, settings: Settings): RpcTransport {
  const keys = keysIn(settings.key);
  const memory = new Memory(settings.memory);
  const life = newPid(host, { host: '', port: 0 });
  const termsOf = (ends: Connection) => {
    const { ip, port } = partialPid(ends.local);
    return { host, ends, pid: { ...life, ip, port }, keys, version: settings.version };
  };
  return {
    connect: (address) =>
      connect(host, address).pipe(
        mergeMap((connection) => open(host, connection, memory, clientSide(termsOf(connection)))),
        catchRefusal(disconnected),
      ),
    accept: (address) =>
      accept(host, address).pipe(
        mergeMap((connection) => {
          // The hosts of one run share a process, so among them plain text leaves no machine.
          const isStranger = connection.peer === formatAddress(connection.remote);
          const plain = allowsPlain(settings.plain, address.host, isStranger);
          return open(host, connection, memory, serverSide(termsOf(connection), plain));
        }),
        filter((channel) => channel.type === 'connected'),
      ),
  };
}

/** Runs a link, and tells how its set-up ended. Unsubscribing before that closes the connection. */
function open(
  host: Host,
  connection: Connection,
  memory: Memory,
  side: Side,
): Observable<Channel | Disconnected> {
  const packer = new Packer();
  const unpacker = new Unpacker(Math.min(MAX_MESSAGE_BYTES, memory.limitBytes));
  const codec = tcpCodec(packer, unpacker);
  const readTimeoutMs = READ_TIMEOUT_MS[connection.dialled ? 'client' : 'server'];
  // A bad frame or a reset never reaches the machine, yet it is the reason to give.
  let fault: string | undefined;
  const keepFault = tap<TcpHeard>({ error: ({ message }: Error) => (fault = message) });
  const outbound$ = new Subject<Batch>();
  const link = attach(host, connection, tcpLink, {
    input: { side, readTimeoutMs },
    codec: { ...codec, decode: pipe(codec.decode, keepFault) },
    relayed$: outbound$,
    bulk: true,
    sendLimitBytes: MAX_UNSENT_BYTES,
  });
  link.stopOn(outbound$.pipe(count()));
  const { heard$, emitted$, ended$ } = link;
  const opened$ = emitted$.pipe(ofType('opened'));
  host.subscribe(emitted$, (event) => {
    if (event.type === 'opened' && event.crc32c) packer.checksum = unpacker.checksum = crc32c;
    if (event.type !== 'encrypt') return;
    packer.encryptWith(event.writing);
    unpacker.decryptWith(event.reading);
  });

  // Only a whole packet, or a Ping of its own, starts the read time-out anew.
  const whole$ = heard$.pipe(filter(({ type }) => type !== 'begun'));
  link.receive(
    merge(whole$, emitted$.pipe(ofType('send'))).pipe(
      silence(readTimeoutMs, host.clock),
      map(({ type }) => ({ type, isMidPacket: unpacker.isMidPacket })),
    ),
  );

  // Reading stops until there is room for the whole of the packet that has begun.
  const hasRoom$ = heard$.pipe(
    skipUntil(opened$),
    map((heard) => (heard.type === 'begun' ? heard.length : 0)),
    distinctUntilChanged(),
    switchMap((length) => memory.hold(length)),
    takeUntil(ended$),
  );
  host.subscribe(hasRoom$, (hasRoom) => (hasRoom ? connection.resume() : connection.pause()));

  const done$ = link.done$.pipe(map((reason) => fault ?? reason));
  const inbound$ = heard$.pipe(ofType('rpc'));
  const channel = channelOf(host, connection.peer, { inbound$, outbound$, done$ });
  return merge(
    opened$.pipe(map(() => channel)),
    channel.received$.pipe(ofType('disconnected')),
  ).pipe(
    take(1),
    finalize(() => link.snapshot.matches('settingUp') && link.stop()),
  );
}
