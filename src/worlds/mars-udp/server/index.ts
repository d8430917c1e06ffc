import type { Observable } from 'rxjs';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import type { Effect } from '../../../actors/effects.js';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import type { Port } from '../../../actors/port.js';
import { openPort } from '../../../actors/sockets.js';
import { Archive } from '../../engines/photos/archive.js';
import { SharedArchive } from '../../engines/photos/shared-archive.js';
import { terrainPng } from '../../engines/photos/terrain.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import type { Program } from '../../world.js';
import {
  codec,
  formatId,
  RST,
  syn,
  type Body,
  type Command,
  type Message,
  type Packet,
} from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { receiver, STALL_MS, type FileRequest } from './receiver.js';
import { sender } from './sender.js';
import { runReceiver, runSender } from './transfer.js';

export const MAX_CONNECTIONS = 2048;
/** Connections whose client has said nothing since its SYN. Each ends within two seconds. */
export const MAX_HALF_OPEN = 256;

/** An id is good only from its own client's address. */
const keyOf = (id: number | undefined, client: Address): string => `${id} ${formatAddress(client)}`;

const halved = (total: number) => new SharedLimit<string, number>({ total, share: total / 2 });

/** Opens a connection for each SYN, and hands every other packet to its own. */
export function serve(
  host: Host<Note>,
  settings: Settings,
  port: Port<Message, Packet>,
  machines = { sender, receiver },
): void {
  const connections = new Demultiplexer<string, Message>();
  const ids = new Set<number>();
  const halfOpen = new Set<number>();
  const limits = { all: halved(MAX_CONNECTIONS), halfOpen: halved(MAX_HALF_OPEN) };
  // Seeded, so that a recording replays.
  const idRandom = host.random.stream('ids');
  const archive = new Archive(host.files, { stem: 'firmware', extension: '.bin' });
  const shares = new SharedArchive(archive, host.files, settings.storeLimit);

  function open(command: Command, remote: Address): void {
    const client = formatAddress(remote);
    if (!limits.all.admits(client) || !limits.halfOpen.admits(client)) {
      host.note({ type: 'ending', id: 0, command, result: 'refused', text: 'the probe is busy' });
      return port.send({ ...RST, id: 0 }, remote);
    }
    let id = 0;
    while (id === 0 || ids.has(id)) id = idRandom.int(0, 0xffff_ffff);
    ids.add(id);
    halfOpen.add(id);
    limits.all.take(client, id);
    limits.halfOpen.take(client, id);
    // Only once: the course's client takes a second SYN for data, and resets the connection.
    port.send({ ...syn(command), id }, remote);
    const channel = { id, command, port, remote, event$: connections.channel(keyOf(id, remote)) };
    const photo = (): Buffer =>
      settings.photo?.bytes ?? terrainPng(host.random, settings.fileBytes);
    const running =
      command === 'download'
        ? runSender(host, channel, photo(), machines.sender)
        : runReceiver(
            host,
            channel,
            { deposit: shares.of(remote).deposit(), lingerMs: STALL_MS },
            machines.receiver,
          );
    const effect$: Observable<Effect<Body, Note> | FileRequest> = running.emitted$;
    host.subscribe(effect$.pipe(ofType('note')), ({ note }) => {
      if (note.type !== 'ending' || halfOpen.has(id)) return;
      host.log(`${command} #${formatId(id)} of ${host.net.nameOf(remote)}: ${note.text}`);
    });
    host.subscribe(running.ended$, () => {
      ids.delete(id);
      limits.all.delete(id);
      endHalfOpen(id);
    });
  }

  function endHalfOpen(id: number): void {
    halfOpen.delete(id);
    limits.halfOpen.delete(id);
  }

  host.subscribe(port.received$, ({ message, from }) => {
    const { id } = message;
    if (message.type === 'syn' && id === 0) return open(message.command, from);
    const heard: Message =
      message.type === 'syn'
        ? { type: 'invalid', id, rule: 'a client’s SYN has the id 0' }
        : message;
    if (connections.send(keyOf(id, from), heard)) return endHalfOpen(id ?? 0);
    // An unknown id earns no blame: the network delivers packets after their connection's end.
    if (heard.type === 'invalid') host.blame(host.net.nameOf(from), heard.rule);
    if (id !== undefined && heard.type !== 'rst') port.send({ ...RST, id }, from);
  });
}

export const server: Program<Settings, Note> = {
  start(host, { settings, address }) {
    host.note({ type: 'promise' });
    host.subscribe(openPort(host, address, codec), (port) => serve(host, settings, port));
  },
};
