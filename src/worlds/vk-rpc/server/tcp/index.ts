import {
  distinctUntilChanged,
  filter,
  finalize,
  map,
  merge,
  mergeMap,
  pipe,
  skipUntil,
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
import { MAX_MESSAGE_BYTES } from '../../codec/rpc/messages.js';
import { Packer, Unpacker } from '../../codec/tcp/framing.js';
import { tcpCodec, type TcpHeard } from '../../codec/tcp/index.js';
import { clientSide, serverSide, type Side } from '../../rules/negotiation.js';
import type { Settings } from '../../settings.js';
import {
  channelOf,
  MAX_UNSENT_BYTES,
  type Channel,
  type Disconnected,
  type RpcTransport,
} from '../channel.js';
import { Memory } from '../memory.js';
import { tcpLink } from './link.js';

/** The client's is the shorter, so that the two do not ping at once. */
const READ_TIMEOUT_MS = { client: 10_000, server: 11_000 } as const;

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
        catchRefusal((reason): Disconnected => ({ type: 'disconnected', reason })),
      ),
    accept: (address) =>
      accept(host, address).pipe(
        mergeMap((connection) => {
          const plain = allowsPlain(settings.plain, address.host, isStranger(connection));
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
  const { encode, decode } = tcpCodec(packer, unpacker);
  const readTimeoutMs = READ_TIMEOUT_MS[connection.dialled ? 'client' : 'server'];
  // A bad frame or a reset never reaches the machine, yet it is the reason to give.
  let fault: string | undefined;
  const keepFault = tap<TcpHeard>({ error: ({ message }: Error) => (fault = message) });
  const link = attach(host, connection, tcpLink, {
    input: { side, readTimeoutMs },
    codec: { encode, decode: pipe(decode, keepFault) },
    bulk: true,
    sendLimitBytes: MAX_UNSENT_BYTES,
  });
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
  const ping$ = emitted$.pipe(
    filter((each) => each.type === 'send' && each.message.type === 'ping'),
  );
  link.receive(
    merge(whole$, ping$).pipe(
      silence(readTimeoutMs, host.clock),
      map(({ type }) => ({ type, isMidPacket: unpacker.isMidPacket })),
    ),
  );

  // Reading stops until there is room for the whole of the packet that has begun.
  const hasRoom$ = heard$.pipe(
    skipUntil(opened$),
    switchMap((heard) => (heard.type === 'begun' ? memory.hold(heard.length) : [true])),
    distinctUntilChanged(),
    takeUntil(ended$),
  );
  host.subscribe(hasRoom$, (hasRoom) => (hasRoom ? connection.resume() : connection.pause()));

  const done$ = link.done$.pipe(map((reason) => fault ?? reason));
  const channel = channelOf(host, connection.peer, link, done$);
  return merge(
    opened$.pipe(map(() => channel)),
    channel.received$.pipe(ofType('disconnected')),
  ).pipe(
    take(1),
    finalize(() => link.snapshot.matches('settingUp') && link.stop()),
  );
}

/** The hosts of one run share a process, so among them plain text leaves no machine. */
function isStranger({ peer, remote }: Connection): boolean {
  return peer === formatAddress(remote);
}

export function allowsPlain(
  plain: Settings['plain'],
  listeningOn: string,
  stranger: boolean,
): boolean {
  if (plain !== 'loopback') return plain === 'allow';
  return !stranger || /^(127(\.\d+){3}|::1|localhost)$/.test(listeningOn);
}
