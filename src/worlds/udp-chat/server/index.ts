import { interval } from 'rxjs';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { Program } from '../../world.js';
import { codec, numbered, type Kind, type Message } from '../codec/index.js';
import { REPLIES } from '../codec/texts.js';
import { COUNT_MS } from '../rules.js';
import type { Settings } from '../settings.js';
import { ClientRecord, type ClientInput } from './client-record.js';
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

function receive(input: ClientInput, message: Message, from: Address): void {
  const { host, state, port } = input;
  const blame = (rule: string): void => host.blame(host.net.nameOf(from), rule);
  if (message.type === 'malformed') return blame(message.rule);
  if (!FROM_CLIENTS.has(message.type)) return blame(`only a server sends ${message.type}`);
  const { type, text, sequence } = message;
  const known = state.byAddress.get(formatAddress(from));
  if (known) return known.hear(message);
  if (type === 'ack') return;
  // A disconnect comes again when its ACK was lost.
  const toStranger = type === 'disconnect' ? REPLIES.ack : REPLIES.stranger;
  const reply = type === 'connect' ? state.refusal(text) : toStranger;
  if (reply === REPLIES.badName) blame('a name has 1 to 20 characters, and no comma or control');
  if (reply) port.send(numbered(reply, sequence), from);
  else new ClientRecord(input, from).hear(message);
}

export function serverWith(machine: typeof session): Program<Settings, Note> {
  return {
    start(host, { settings, address }) {
      const state = new ServerState(settings.groupLimit, (text) => host.log(text));
      interval(COUNT_MS, host.scheduler).subscribe(() => {
        for (const client of state.byAddress.values()) client.poll();
      });
      bind(host, address, codec, (port) => {
        const input = { host, port, state, machine };
        return (message, from) => receive(input, message, from);
      });
    },
  };
}

export const server = serverWith(session);
