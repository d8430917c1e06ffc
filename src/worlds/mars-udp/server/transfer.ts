import { map, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import type { Port } from '../../../actors/port.js';
import { textOfThrown } from '../../../actors/thrown.js';
import type { Deposit } from '../../engines/photos/archive.js';
import { sha256Of } from '../../engines/sha256.js';
import type { Body, Command, Message, Packet } from '../codec.js';
import type { Note } from '../notes.js';
import type { Cancel } from './ending.js';
import { receiver, type FileAnswer, type FileRequest } from './receiver.js';
import { sender } from './sender.js';

/** One open connection, as either end has it. */
export interface Channel {
  readonly id: number;
  readonly command: Command;
  readonly port: Port<Message, Packet>;
  readonly remote: Address;
  readonly event$: Observable<Message | Cancel>;
}

export function runSender(
  host: Host<Note>,
  channel: Channel,
  file: Buffer,
  machine = sender,
): RunningMachine<typeof sender> {
  const { id, command, remote, event$ } = channel;
  const peer = host.net.nameOf(remote);
  host.note({ type: 'offer', id, size: file.length, sha256: sha256Of(file) });
  const running = host.run(machine, {
    name: `sender to ${peer}`,
    input: { id, command, file },
    peer,
  });
  transmit(channel, running.emitted$.pipe(ofType('send')));
  return running.receive(event$);
}

export function runReceiver(
  host: Host<Note>,
  channel: Channel,
  { deposit, lingerMs }: { deposit: Deposit; lingerMs: number },
  machine = receiver,
): RunningMachine<typeof receiver> {
  const { id, command, remote, event$ } = channel;
  const peer = host.net.nameOf(remote);
  const input = { id, command, lingerMs };
  const running = host.run(machine, { name: `receiver from ${peer}`, input, peer });
  const answer$ = running.emitted$.pipe(
    ofType('write', 'keep'),
    map((request) => store(deposit, request)),
  );
  transmit(channel, running.emitted$.pipe(ofType('send')));
  host.subscribe(running.ended$, () => deposit.discard());
  return running.receive(event$, answer$);
}

function transmit({ id, port, remote }: Channel, send$: Observable<{ message: Body }>): void {
  port.transmit(send$.pipe(map(({ message }) => ({ message: { ...message, id } }))), remote);
}

function store(deposit: Deposit, request: FileRequest): FileAnswer {
  try {
    if (request.type === 'keep') return { type: 'kept', file: deposit.keep() };
    for (const chunk of request.chunks) deposit.write(chunk);
    return { type: 'written', upTo: request.upTo };
  } catch (error) {
    return { type: 'noRoom', reason: textOfThrown(error) };
  }
}
