import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import type { Random } from '../../../actors/random.js';
import { bind, type Port } from '../../../actors/sockets.js';
import { Archive } from '../../engines/photos/archive.js';
import { terrainPng } from '../../engines/photos/terrain.js';
import type { Program } from '../../world.js';
import { codec, formatId, RST, syn, type Command, type Message, type Packet } from '../codec.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { receiver, STALL_MS } from './receiver.js';
import { sender } from './sender.js';
import { receive, transmit, type Channel, type Deliver } from './transfer.js';

export const MAX_CONNECTIONS = 2048;
/** Connections whose client has said nothing since its SYN. Each ends within two seconds. */
export const MAX_HALF_OPEN = 256;

const MACHINES = { sender, receiver };

/** The server: it opens a connection for each SYN, and hands every other packet to its own. */
export class Probe {
  private readonly connections = new Map<number, { client: string; deliver: Deliver }>();
  private readonly halfOpen = new Set<number>();
  private readonly archive: Archive;
  /** Seeded, so that a recording replays. An id is good only from its own client's address. */
  private readonly ids: Random;

  constructor(
    private readonly host: Host<Note>,
    private readonly settings: Settings,
    private readonly port: Port<Packet>,
    private readonly machines = MACHINES,
  ) {
    this.ids = host.random.stream('ids');
    const name = { stem: 'firmware', extension: '.bin' };
    this.archive = new Archive(host.files, name, settings.storeLimit);
  }

  readonly hear = (message: Message, from: Address): void => {
    const { id } = message;
    if (message.type === 'syn' && id === 0) return this.open(message.command, from);
    const heard: Message =
      message.type === 'syn'
        ? { type: 'invalid', id, rule: 'a client’s SYN has the id 0' }
        : message;
    const connection = this.connections.get(id ?? 0);
    if (connection?.client === formatAddress(from)) {
      this.halfOpen.delete(id ?? 0);
      return connection.deliver(heard);
    }
    // An unknown id earns no blame: the network delivers packets after their connection's end.
    if (heard.type === 'invalid') this.host.blame(this.host.net.nameOf(from), heard.rule);
    if (id !== undefined && heard.type !== 'rst') this.port.send({ ...RST, id }, from);
  };

  private open(command: Command, client: Address): void {
    const { host, settings, machines } = this;
    if (this.connections.size >= MAX_CONNECTIONS || this.halfOpen.size >= MAX_HALF_OPEN) {
      host.note({ type: 'ending', id: 0, command, result: 'refused', text: 'the probe is busy' });
      return this.port.send({ ...RST, id: 0 }, client);
    }
    const channel = this.channelTo(client, command);
    const connection = { client: formatAddress(client), deliver: (_: Message): void => undefined };
    this.connections.set(channel.id, connection);
    this.halfOpen.add(channel.id);
    // Only once: the course's client takes a second SYN for data, and resets the connection.
    channel.send(syn(command));
    if (command === 'download') {
      const photo = settings.photo?.bytes ?? terrainPng(host.random, settings.fileBytes);
      connection.deliver = transmit(host, channel, photo, machines.sender);
    } else {
      const input = { deposit: this.archive.deposit(), lingerMs: STALL_MS };
      connection.deliver = receive(host, channel, input, machines.receiver);
    }
  }

  private channelTo(client: Address, command: Command): Channel {
    const { host } = this;
    const peer = host.net.nameOf(client);
    let id = 0;
    while (id === 0 || this.connections.has(id)) id = this.ids.int(0, 0xffff_ffff);
    return {
      id,
      command,
      peer,
      send: (body) => this.port.send({ ...body, id }, client),
      onEnding: ({ text }) => {
        if (!this.halfOpen.has(id)) host.log(`${command} #${formatId(id)} of ${peer}: ${text}`);
      },
      onClosed: () => {
        this.connections.delete(id);
        this.halfOpen.delete(id);
      },
    };
  }
}

export const server: Program<Settings, Note> = {
  start(host, { settings, address }) {
    bind(host, address, codec, (port) => new Probe(host, settings, port).hear);
  },
};
