import type { Host } from '../../../actors/host.js';
import type { RunningMachine } from '../../../actors/machine.js';
import type { Address } from '../../../actors/network.js';
import { ofType } from '../../../actors/operators.js';
import type { Port } from '../../../actors/port.js';
import { senderOf } from '../../engines/stop-and-wait/sender.js';
import {
  numbered,
  SEQUENCE_SPACE,
  type Content,
  type Message,
  type Packet,
} from '../codec/index.js';
import { RESEND_MS, TRIES } from '../rules.js';

const INPUT = { space: SEQUENCE_SPACE, resendMs: RESEND_MS, tries: TRIES, queueLimit: 2048 };

/** What is sent until it is acknowledged. A broadcast has the id of its author. */
export type Queued = Content & { readonly author?: string };
export type ChatPort = Port<Message, Packet>;
export type Sender = RunningMachine<typeof sender>;

export const sender = senderOf<Queued>();

export function runSender(host: Host, port: ChatPort, to: Address, what: string): Sender {
  const running = host.run(sender, { name: `${what} to ${host.net.nameOf(to)}`, input: INPUT });
  host.subscribe(running.emitted$.pipe(ofType('send')), ({ message }) =>
    port.send(numbered(message, message.sequence), to),
  );
  return running;
}

export const queueOf = ({ snapshot }: Sender): readonly (Queued & { sequence: number })[] =>
  snapshot.context.queue;

export const ackOf = ({ sequence }: Packet) => ({ type: 'ack', sequence }) as const;
