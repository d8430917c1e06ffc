import { filter, interval, map } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { codec, numbered, type Packet } from '../codec/index.js';
import { REPLIES } from '../codec/texts.js';
import { COUNT_MS, REVISION } from '../rules.js';
import type { Settings } from '../settings.js';
import type { ClientRecord } from './client-record.js';
import { ChatLink, type ChatPort } from './link.js';
import { session } from './session.js';
import { ServerState } from './state.js';

function serve(host: Host<Note>, port: ChatPort, state: ServerState, machine = session): void {
  const fromClients = new Set(['ack', ...machine.events]);

  /** A client's requests go to its session, and what it is sent unasked waits in a sender. */
  function admit(address: Address): ClientRecord {
    const client = state.add(address);
    const link = new ChatLink(host, port, address);
    const { peer, sender } = link;
    const input = { state, id: client.id };
    const running = host.run(machine, { name: `session for ${peer}`, input, peer });
    // In the spec's example the answer to an invitation also stands for its ACK.
    const isAck = ({ type }: Packet): boolean =>
      type === 'ack' || (['accept', 'refuse'].includes(type) && link.queue[0]?.type === 'invite');
    const ackOf = ({ sequence }: Packet) => ({ type: 'ack', sequence }) as const;
    const classify = (request: Packet) => client.requests.classify(request);
    const request$ = client.heard$.pipe(filter(({ type }) => type !== 'ack'));
    const failure$ = sender.emitted$.pipe(ofType('gaveUp', 'overflowed'));
    const delivered$ = sender.emitted$.pipe(ofType('delivered'));
    sender.receive(client.heard$.pipe(filter(isAck), map(ackOf)), client.offer$);
    running.receive(request$.pipe(map(classify)), client.change$, failure$);
    port.transmit(running.emitted$.pipe(ofType('send')), address);
    host.subscribe(delivered$, () => client.acknowledge());
    host.subscribe(client.note$, (note) => host.note({ ...note, peer }));
    host.subscribe(running.ended$, () => {
      const lost = !running.snapshot.matches('disconnected');
      sender.stop();
      state.remove(client, lost);
      host.log(`${client.name} ${lost ? 'stopped answering' : 'disconnected'}`);
    });
    return client;
  }

  host.subscribe(interval(COUNT_MS, host.scheduler), () => {
    for (const client of state.clients.values()) client.poll();
  });
  host.subscribe(port.received$, ({ message, from }) => {
    const blame = (rule: string): void => host.blame(host.net.nameOf(from), rule);
    if (message.type === 'malformed') return blame(message.rule);
    const { type, text, sequence } = message;
    if (!fromClients.has(type)) return blame(`only a server sends ${type}`);
    const known = state.clients.get(formatAddress(from));
    if (known || type === 'ack') return known?.heard$.next(message);
    // A disconnect comes again when its ACK was lost.
    const toStranger = type === 'disconnect' ? REPLIES.ack : REPLIES.stranger;
    const reply = type === 'connect' ? state.answerConnect(text) : toStranger;
    if (reply === REPLIES.badName) blame('a name has 1 to 20 characters, and no comma or control');
    if (type === 'connect' && reply === REPLIES.ack) admit(from).heard$.next(message);
    else port.send(numbered(reply, sequence), from);
  });
}

export function serverWith(machine: typeof session): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      const state = new ServerState(settings.groupLimit, () => host.clock.now());
      host.note({ type: 'revision', number: REVISION });
      host.subscribe(openPort(host, address, codec), (port) => serve(host, port, state, machine));
    },
  };
}

export const server = serverWith(session);
