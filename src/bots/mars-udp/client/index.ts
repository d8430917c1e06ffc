import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import { bind, type DatagramCodec, type Port } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { Archive } from '../../../worlds/engines/photos/archive.js';
import {
  codec,
  RST,
  syn,
  type Command,
  type Message,
  type Packet,
} from '../../../worlds/mars-udp/codec.js';
import type { Ending, Note } from '../../../worlds/mars-udp/notes.js';
import { MAX_SENDS, TIMEOUT_MS } from '../../../worlds/mars-udp/rules.js';
import {
  receive,
  transmit,
  type Channel,
  type Deliver,
} from '../../../worlds/mars-udp/server/transfer.js';
import type { Settings } from '../../../worlds/mars-udp/settings.js';
import type { ProgramConfig } from '../../../worlds/world.js';
import { handshake, type Step } from './handshake.js';

/** Long enough to hear the probe's FIN again, and short enough for someone who waits. */
const LINGER_MS = 1.5 * TIMEOUT_MS;

export interface Task {
  /** What to upload. Without it, the errand is a download. */
  readonly firmware: Buffer | undefined;
  readonly codec?: DatagramCodec<Message, Packet>;
  readonly onOver: (ending: Ending) => void;
}

/** Runs one transfer from a port of its own. Returns a function that breaks it off. */
export function runTask(host: Host<Note>, config: ProgramConfig<Settings>, task: Task): () => void {
  let station: Station | undefined;
  bind(host, { ...config.address, port: 0 }, task.codec ?? codec, (port) => {
    station = new Station(host, config, port, task);
    return station.hear;
  });
  return () => station?.breakOff();
}

class Station {
  private readonly command: Command;
  private readonly probe: Address;
  private deliver: Deliver;
  private id = 0;
  private ending: Ending = { result: 'failed', text: 'was broken off' };

  constructor(
    private readonly host: Host<Note>,
    private readonly config: ProgramConfig<Settings>,
    private readonly port: Port<Packet>,
    private readonly task: Task,
  ) {
    this.command = task.firmware ? 'upload' : 'download';
    this.probe = serverOf(config);
    const actor = host.spawn(handshake, {
      name: `handshake with ${host.net.nameOf(this.probe)}`,
      input: { command: this.command },
      onEmit: (step) => this.take(step),
    });
    this.deliver = (message) => host.actors.has(actor) && actor.send(message);
  }

  readonly hear = (message: Message, from: Address): void => {
    const { id } = message;
    // A probe with several addresses may answer from another, so only its port is compared.
    if (from.port !== this.probe.port || !id) return;
    if (this.id === 0 || id === this.id) return this.deliver(message);
    // Each repeated SYN opened a connection too, which holds one of the probe's slots.
    if (message.type !== 'rst') this.port.send({ ...RST, id }, this.probe);
  };

  breakOff(): void {
    if (this.id !== 0) this.port.send({ ...RST, id: this.id }, this.probe);
    this.close();
  }

  private take(step: Step): void {
    const { host, command } = this;
    if (step.type === 'call') return this.port.send({ ...syn(command), id: 0 }, this.probe);
    if (step.type === 'answered') return this.transfer(step.id, step.held);
    this.ending = { result: 'failed', text: `${MAX_SENDS} SYNs opened no connection` };
    host.note({ type: 'ending', id: 0, command, ...this.ending });
    this.close();
  }

  private transfer(id: number, held: readonly Message[]): void {
    const { host, command, probe, task } = this;
    const channel: Channel = {
      id,
      command,
      peer: host.net.nameOf(probe),
      send: (body) => this.port.send({ ...body, id }, probe),
      onEnding: (ending) => (this.ending = ending),
      onClosed: () => this.close(),
    };
    this.id = id;
    if (task.firmware) {
      this.deliver = transmit(host, channel, task.firmware);
    } else {
      const name = { stem: 'foto', extension: '.png' };
      const deposit = new Archive(host.files, name, this.config.settings.storeLimit).deposit();
      this.deliver = receive(host, channel, { deposit, lingerMs: LINGER_MS });
    }
    for (const message of held) this.deliver(message);
  }

  private close(): void {
    this.port.close();
    this.task.onOver(this.ending);
  }
}

export function firmwareFor(host: Host, { firmware, fileBytes }: Settings): Buffer {
  return firmware?.bytes ?? host.random.bytes(fileBytes);
}
