import { pipe, Subject, tap } from 'rxjs';
import type { Host } from '../../../../actors/host.js';
import { formatAddress, type Connection, type Listener } from '../../../../actors/network.js';
import { dial, listen } from '../../../../actors/sockets.js';
import { wire } from '../../../../actors/wire.js';
import { keysIn } from '../../codec/keys.js';
import { newPid, partialPid } from '../../codec/pid.js';
import { MAX_MESSAGE_BYTES } from '../../codec/rpc/messages.js';
import { Packer, Unpacker } from '../../codec/tcp/framing.js';
import { tcpCodec, type Batch, type TcpHeard } from '../../codec/tcp/index.js';
import { clientSide, serverSide, type Negotiator, type Terms } from '../../rules/negotiation.js';
import type { Settings } from '../../settings.js';
import {
  MAX_UNSENT_BYTES,
  Outbox,
  type Accept,
  type Receiver,
  type RpcTransport,
} from '../channel.js';
import { Memory } from '../memory.js';
import { Admission } from './admission.js';
import { READ_TIMEOUT_MS, tcpLink, type Port } from './link.js';

const HUNG_UP = 'the server hung up during set-up; it may want a key, or another one';

interface Party {
  readonly negotiate: (terms: Terms) => Negotiator;
  readonly accept: Accept;
  /** The connection ended before it was open. */
  readonly onFailed: (reason: string) => void;
}

export function tcpTransport(host: Host, settings: Settings): RpcTransport {
  const keys = keysIn(settings.key);
  const memory = new Memory(settings.memory);
  const life = newPid(host, { host: '', port: 0 });

  /** Returns the function that closes the connection. */
  const run = (connection: Connection, { negotiate, accept, onFailed }: Party): (() => void) => {
    const packer = new Packer();
    const unpacker = new Unpacker(Math.min(MAX_MESSAGE_BYTES, memory.limitBytes));
    const { ip, port: localPort } = partialPid(connection.local);
    const pid = { ...life, ip, port: localPort };
    const { version } = settings;
    const negotiator = negotiate({ host, ends: connection, pid, keys, version, packer, unpacker });
    const admission = new Admission(memory, connection);
    let receiver: Receiver | undefined;
    let reason: string | undefined;

    const relayed$ = new Subject<Batch>();
    const outbox = new Outbox(host.clock, (messages) => relayed$.next({ type: 'rpc', messages }));
    const close = (): void => {
      outbox.flush();
      if (host.actors.has(link)) link.send({ type: 'close' });
    };
    const port: Port = {
      deliver: (messages) => messages.forEach((message) => receiver?.hear(message)),
      expect: (length) => admission.expect(length),
      isMidPacket: () => unpacker.isMidPacket,
      explain: (why) => (reason = why),
    };
    const codec = tcpCodec(packer, unpacker);
    const explaining = tap<TcpHeard>({ error: ({ message }: Error) => port.explain(message) });
    const readTimeoutMs = READ_TIMEOUT_MS[connection.dialled ? 'client' : 'server'];
    const link = wire(host, connection, tcpLink, {
      input: { negotiator, port, readTimeoutMs },
      codec: { ...codec, decode: pipe(codec.decode, explaining) },
      relayed$,
      bulk: true,
      sendLimitBytes: MAX_UNSENT_BYTES,
      onEnd: () => {
        admission.expect(0);
        if (receiver) receiver.closed(reason ?? 'the peer closed it');
        else onFailed(reason ?? HUNG_UP);
      },
    });
    const channel = { peer: connection.peer, send: outbox.send, close };
    const opening = link.subscribe({
      next: (snapshot) => {
        if (!snapshot.matches('open')) return;
        opening.unsubscribe();
        host.guard(() => (receiver = accept(channel)));
      },
      // The host has reported it.
      error: () => undefined,
    });
    return close;
  };

  return {
    connect(address, accept, onFailed) {
      const party = { negotiate: clientSide, accept, onFailed };
      dial(host, address, (connection) => run(connection, party), onFailed);
    },
    listen(address, accept) {
      const settingUp = new Set<() => void>();
      let listener: Listener | undefined;
      const serve = (connection: Connection): void => {
        const plain = allowsPlain(settings.plain, address.host, isStranger(connection));
        const close = run(connection, {
          negotiate: (terms) => serverSide(terms, plain),
          accept: (channel) => (settingUp.delete(close), accept(channel)),
          onFailed: () => settingUp.delete(close),
        });
        settingUp.add(close);
      };
      listen(host, address, serve, { onListening: (opened) => (listener = opened) });
      return () => {
        listener?.close();
        // Their clients have sent no request yet, and will try again.
        for (const close of [...settingUp]) close();
      };
    },
  };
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
