import { pipe, tap } from 'rxjs';
import type { Address, Connection } from '../../../actors/network.js';
import { dial, listen } from '../../../actors/sockets.js';
import { wire } from '../../../actors/wire.js';
import type { Program, ProgramConfig } from '../../world.js';
import { encode, serverCodec } from '../codec/index.js';
import type { IrcLine, LineBatch } from '../codec/line.js';
import type { Note } from '../notes.js';
import { LINK_SEND_QUEUE_BYTES } from '../rules/index.js';
import type { LinkRule, Settings } from '../settings.js';
import { drop, dropAll } from './departures.js';
import { floodControl } from './flood.js';
import { Peer } from './records.js';
import { session } from './session.js';
import { ServerState } from './state.js';
import { uplink } from './uplink.js';

export const server: Program<Settings, Note> = {
  start(host, config) {
    const { settings, address, peers } = config;
    if (peers.length > 0 && !settings.linkPassword) {
      return host.finish({ ok: false, text: 'a server links only with the setting linkPassword' });
    }
    const state = new ServerState(host, settings, [...rosterRules(config), ...settings.links]);
    const attach = attacher(state);
    listen(host, address, attach);
    for (const peer of peers) keepLinked(state, peer, attach);
    state.dial$.subscribe((to) => to && dial(host, to, attach, (reason) => state.report(reason)));
    return {
      shutDown() {
        dropAll(state, 'Server shutting down');
        host.finish({ ok: true, text: 'shut down' });
      },
    };
  },
};

/** The other servers of a scenario, which CONNECT knows without being told. */
function rosterRules({ roster, settings: own }: ProgramConfig<Settings>): LinkRule[] {
  return roster
    .filter(({ bot, settings }) => bot === undefined && settings.name !== own.name)
    .map(({ settings, address }) => ({ mask: settings.name, address }));
}

type Attach = (connection: Connection, onEnd?: () => void) => void;

function attacher(state: ServerState): Attach {
  const { host, settings } = state;
  // A line for a channel is encoded for the first member, and the rest share its bytes.
  let last: { message: IrcLine | LineBatch; bytes: Buffer } | undefined;
  return (connection, onEnd) => {
    const peer = new Peer(connection, host.clock.now(), state.batcher);
    state.peers.add(peer);
    const actor = wire(host, connection, session, {
      input: { state, peer },
      relayed$: peer.message$,
      bulk: true,
      codec: {
        decode: pipe(
          state.batcher.reading,
          tap((bytes: Buffer) => (peer.received.bytes += bytes.length)),
          serverCodec.decode,
          tap(() => peer.received.lines++),
          floodControl(host.clock, () => (peer.user ? settings.floodPenalty : 0)),
        ),
        encode(message: IrcLine | LineBatch) {
          const lines = 'lines' in message ? message.lines : [message];
          if (last?.message !== message)
            last = { message, bytes: Buffer.concat(lines.map(encode)) };
          peer.sent.lines += lines.length;
          peer.sent.bytes += last.bytes.length;
          return last.bytes;
        },
      },
      get sendLimitBytes() {
        return peer.server ? LINK_SEND_QUEUE_BYTES : settings.sendQueue;
      },
      onEnd() {
        // The session has done this already, unless it threw.
        drop(state, peer, 'Server error');
        onEnd?.();
      },
    });
    peer.dismissed$.subscribe(() => host.actors.has(actor) && actor.send({ type: 'dismissed' }));
  };
}

function keepLinked(
  { host, settings, dial$ }: ServerState,
  address: Address,
  attach: Attach,
): void {
  let lastRefusal = '';
  const lost = (): void => actor.send({ type: 'lost' });
  const connected = (connection: Connection): void => {
    lastRefusal = '';
    actor.send({ type: 'connected' });
    attach(connection, lost);
  };
  const refused = (reason: string): void => {
    if (reason !== lastRefusal) host.log(reason);
    lastRefusal = reason;
    lost();
  };
  const actor = host.spawn(uplink, {
    name: `uplink to ${host.net.nameOf(address)}`,
    input: {
      // Two servers that dial each other at the same moment refuse each other, so the wait varies.
      reconnectMs: () => host.random.int(Math.ceil(settings.reconnect / 2), settings.reconnect),
      dial: () => dial(host, address, connected, refused),
    },
  });
  dial$.subscribe((to) => to ?? actor.send({ type: 'rehash' }));
}
