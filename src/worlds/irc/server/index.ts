import { filter, map, mergeMap, pipe, startWith, tap, type Observable } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Effect } from '../../../actors/effects.js';
import type { Address, Connection } from '../../../actors/network.js';
import { catchRefusal, ofType, silence } from '../../../actors/operators.js';
import { accept, connect } from '../../../actors/sockets.js';
import type { Program } from '../../world.js';
import { isLine, serverCodec, type IrcLine, type LineBatch } from '../codec/index.js';
import type { Note } from '../notes.js';
import { LINK_SEND_QUEUE_BYTES } from '../rules/index.js';
import type { Settings } from '../settings.js';
import { execute } from './commands/index.js';
import { drop, dropAll } from './departures.js';
import { floodControl } from './flood.js';
import { greet, link, negotiate, welcome } from './registration.js';
import { relay } from './relay.js';
import { session, type Request } from './session.js';
import { Peer, ServerState, type User } from './state.js';
import { uplink } from './uplink.js';

export const server: Program<Settings, Note> = {
  start(host, { settings, address, peers, roster }) {
    if (peers.length > 0 && !settings.linkPassword) {
      return host.finish({ ok: false, text: 'a server links only with the setting linkPassword' });
    }
    // CONNECT knows the other servers of a scenario without being told.
    const others = roster
      .filter((member) => member.bot === undefined && member.settings.name !== settings.name)
      .map((member) => ({ mask: member.settings.name, address: member.address }));
    host.note({ type: 'keepsCharacters' });
    const state = new ServerState(host, settings, [...others, ...settings.links]);
    host.subscribe(accept(host, address), (connection) => serve(state, connection));
    for (const peer of peers) keepLinked(state, peer);
    const dialled$ = state.connect$.pipe(
      mergeMap((to) => connect(host, to).pipe(catchRefusal(String))),
    );
    host.subscribe(dialled$, (to) =>
      typeof to === 'string' ? state.report(to) : serve(state, to),
    );
    return {
      shutDown() {
        dropAll(state, 'Server shutting down');
        host.finish({ ok: true, text: 'shut down' });
      },
    };
  },
};

/** Runs a session on the connection, and tells when it has ended. */
function serve(state: ServerState, connection: Connection): Observable<void> {
  const { host, settings } = state;
  const peer = new Peer(connection, host.clock.now(), state.batcher);
  state.peers.add(peer);
  const running = attach(host, connection, session, {
    input: { state, host: peer.host, dialled: connection.dialled },
    codec: codecFor(state, peer),
    relayed$: peer.message$,
    bulk: true,
    keepAlive: true,
    backPressure: state.backPressure,
    get sendLimitBytes() {
      return peer.server ? LINK_SEND_QUEUE_BYTES : settings.sendQueue;
    },
  });
  const silence$ = running.heard$.pipe(filter(isLine), silence(settings.ping, host.clock));
  running.receive(silence$, peer.dropped$);
  host.subscribe(running.emitted$, (effect) => carryOut(state, peer, effect));
  // The session has asked for this already, unless it threw.
  host.subscribe(running.ended$, () => drop(state, peer, 'Server error'));
  return running.ended$;
}

function carryOut(state: ServerState, peer: Peer, request: Request | Effect<IrcLine>): void {
  switch (request.type) {
    case 'execute':
      if (peer.user) return executeCharged(state, peer.user, request.line);
      return peer.server && relay(state, peer, peer.server, request.line);
    case 'reply':
      return request.reply && state.reply(peer, ...request.reply);
    case 'negotiate':
      return negotiate(state, peer, request.line.params);
    case 'welcome':
      return welcome(state, peer, request.credentials);
    case 'greet':
      return greet(state, peer);
    case 'link':
      return link(state, peer, request.line.params);
    case 'refuseLink':
      state.report(`Refused a link with ${peer.host}: ${request.text}`);
      return drop(state, peer, request.text);
    case 'drop':
      return drop(state, peer, request.text);
  }
}

/** A line that flood control has held back is still charged to its sender. */
function executeCharged(state: ServerState, user: User, line: IrcLine): void {
  const { backPressure } = state;
  const { sender } = backPressure;
  backPressure.sender = user.route.flow;
  execute(state, user, line);
  backPressure.sender = sender;
}

/** The server's codec, with flood control and the counts for STATS. */
function codecFor({ host, settings, batcher, backPressure }: ServerState, peer: Peer) {
  return {
    decode: pipe(
      batcher.reading,
      tap((bytes) => {
        peer.received.bytes += bytes.length;
        peer.flow = backPressure.sender;
        // A link never waits for a reader, since everybody behind it would wait too.
        if (peer.server) backPressure.sender = undefined;
      }),
      serverCodec.decode,
      tap(() => peer.received.lines++),
      floodControl(host, () => (peer.user ? settings.floodPenalty : 0)),
    ),
    encode(message: IrcLine | LineBatch) {
      const bytes = batcher.encode(message);
      peer.sent.lines += 'lines' in message ? message.lines.length : 1;
      peer.sent.bytes += bytes.length;
      return bytes;
    },
  };
}

function keepLinked(state: ServerState, address: Address): void {
  const { host, settings } = state;
  const running = host.run(uplink, {
    name: `uplink to ${host.net.nameOf(address)}`,
    input: { random: host.random, reconnectMs: settings.reconnect },
  });
  const attempt$ = connect(host, address).pipe(
    mergeMap((connection) =>
      serve(state, connection).pipe(
        map(() => 'lost' as const),
        startWith('connected' as const),
      ),
    ),
    map((type) => ({ type })),
    catchRefusal((text) => ({ type: 'refused', text }) as const),
  );
  running.receive(
    state.rehash$,
    running.emitted$.pipe(
      ofType('dial'),
      mergeMap(() => attempt$),
    ),
  );
}
