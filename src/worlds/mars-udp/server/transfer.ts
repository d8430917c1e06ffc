import type { Host } from '../../../actors/host.js';
import { sha256Of } from '../../engines/sha256.js';
import type { Body, Command, Message } from '../codec.js';
import type { Ending, Note } from '../notes.js';
import type { Signal } from './ending.js';
import { receiver, type ReceiverInput } from './receiver.js';
import { sender } from './sender.js';

/** One open connection, as either end has it. */
export interface Channel {
  readonly id: number;
  readonly command: Command;
  readonly peer: string;
  send(body: Body): void;
  /** The transfer's result is known. A receiver stays a little longer. */
  onEnding(ending: Ending): void;
  /** The machine is gone. */
  onClosed(): void;
}

export type Deliver = (message: Message) => void;

export function transmit(
  host: Host<Note>,
  channel: Channel,
  file: Buffer,
  machine = sender,
): Deliver {
  host.note({ type: 'offer', id: channel.id, size: file.length, sha256: sha256Of(file) });
  const actor = host.spawn(machine, {
    name: `sender to ${channel.peer}`,
    input: { file },
    onEmit: (signal) => obey(host, channel, signal),
    onEnd: () => channel.onClosed(),
  });
  return (message) => host.actors.has(actor) && actor.send(message);
}

export function receive(
  host: Host<Note>,
  channel: Channel,
  input: ReceiverInput,
  machine = receiver,
): Deliver {
  const actor = host.spawn(machine, {
    name: `receiver from ${channel.peer}`,
    input,
    onEmit: (signal) => obey(host, channel, signal),
    onEnd: () => {
      input.deposit.discard();
      channel.onClosed();
    },
  });
  return (message) => host.actors.has(actor) && actor.send(message);
}

function obey(host: Host<Note>, channel: Channel, signal: Signal): void {
  if (signal.type === 'send') return channel.send(signal.body);
  if (signal.type === 'blame') return host.blame(channel.peer, signal.rule);
  host.note({ type: 'ending', id: channel.id, command: channel.command, ...signal.ending });
  channel.onEnding(signal.ending);
}
