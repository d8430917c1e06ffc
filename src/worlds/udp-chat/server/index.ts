import { filter, interval, map, share, Subject, takeUntil } from 'rxjs';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Host } from '../../../actors/host.js';
import { formatAddress } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { codec, numbered, type Kind, type Packet } from '../codec/index.js';
import { REPLIES } from '../codec/texts.js';
import { COUNT_MS } from '../rules.js';
import type { Settings } from '../settings.js';
import { ClientRecord } from './client-record.js';
import { ackOf, queueOf, runSender, type ChatPort, type Queued } from './sender.js';
import { session } from './session.js';
import { ServerState } from './state.js';

const FROM_CLIENTS = new Set<Kind>([
  'connect',
  'disconnect',
  'listRequest',
  'accept',
  'refuse',
  'quit',
  'ack',
  'message',
  'invite',
  'chooseMode',
]);

function serve(
  host: Host<Note>,
  port: ChatPort,
  state: ServerState,
  machine: typeof session,
): void {
  const channels = new Demultiplexer<string, Packet>();
  const count$ = new Subject<{ type: 'offer'; packet: Queued }>();
  host.subscribe(interval(COUNT_MS, host.scheduler), () =>
    count$.next({ type: 'offer', packet: { type: 'count' } }),
  );

  /** A client's requests go to its session, and what it is sent unasked waits in a sender. */
  function admit(client: ClientRecord): void {
    const { id, address } = client;
    const peer = host.net.nameOf(address);
    state.clients.set(id, client);
    const running = host.run(machine, { name: `session for ${peer}`, input: { state, id }, peer });
    const pushes = runSender(host, port, address, 'pushes').stopOn(running.ended$);
    const heard$ = channels.channel(id).pipe(takeUntil(running.ended$), share());
    const request$ = heard$.pipe(
      filter(({ type }) => type !== 'ack'),
      map((request) =>
        client.requests.admit(request.sequence) ? request : ({ type: 'copy', request } as const),
      ),
    );
    // In the spec's example the answer to an invitation also stands for its ACK.
    const isAck = ({ type }: Packet): boolean =>
      type === 'ack' ||
      ((type === 'accept' || type === 'refuse') && queueOf(pushes)[0]?.type === 'invite');
    // A count asks for a sign of life, unless something else already does.
    const poll$ = count$.pipe(filter(() => queueOf(pushes).length === 0));
    pushes.receive(heard$.pipe(filter(isAck), map(ackOf)), client.offer$, poll$);
    running.receive(request$, client.change$, pushes.emitted$.pipe(ofType('gaveUp', 'overflowed')));
    port.transmit(running.emitted$.pipe(ofType('send')), address);
    host.subscribe(pushes.emitted$.pipe(ofType('delivered')), ({ packet }) =>
      client.count(packet, -1),
    );
    host.subscribe(client.note$, (note) => host.note({ ...note, peer }));
    host.subscribe(running.ended$, () => {
      const lost = !running.snapshot.matches('disconnected');
      state.remove(client, lost);
      host.log(`${client.name} ${lost ? 'stopped answering' : 'disconnected'}`);
    });
  }

  host.subscribe(port.received$, ({ message, from }) => {
    const blame = (rule: string): void => host.blame(host.net.nameOf(from), rule);
    if (message.type === 'malformed') return blame(message.rule);
    const { type, text, sequence } = message;
    if (!FROM_CLIENTS.has(type)) return blame(`only a server sends ${type}`);
    const id = formatAddress(from);
    if (channels.send(id, message) || type === 'ack') return;
    // A disconnect comes again when its ACK was lost.
    const toStranger = type === 'disconnect' ? REPLIES.ack : REPLIES.stranger;
    const reply = type === 'connect' ? state.answerConnect(text) : toStranger;
    if (reply === REPLIES.badName) blame('a name has 1 to 20 characters, and no comma or control');
    if (type !== 'connect' || reply !== REPLIES.ack)
      return port.send(numbered(reply, sequence), from);
    admit(new ClientRecord(id, from));
    channels.send(id, message);
  });
}

export function serverWith(machine: typeof session): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      const state = new ServerState(settings.groupLimit);
      host.subscribe(openPort(host, address, codec), (port) => serve(host, port, state, machine));
    },
  };
}

export const server = serverWith(session);
