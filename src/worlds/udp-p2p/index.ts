import { map } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import type { Member } from '../checker.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import type { World } from '../world.js';
import { decode, type Message } from './codec/index.js';
import { invariants } from './invariants.js';
import { connection } from './server/connection.js';
import { inbox } from './server/inbox.js';
import { server } from './server/index.js';
import { outbox } from './server/outbox.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';

/** Bots pair up in order, and each calls the other. One that is left over gets a server. */
function inPairs(bots: readonly Member<Settings>[], settings: Settings): Member<Settings>[] {
  const paired = bots.map((bot, n) => ({ ...bot, peers: [bots[n ^ 1]?.name ?? 'server'] }));
  const isEven = bots.length > 0 && bots.length % 2 === 0;
  return isEven ? paired : [{ name: 'server', peers: [], settings }, ...paired];
}

function describe(message: Message): string {
  if (message.type === 'malformed') return `malformed: ${message.rule}`;
  if (message.type === 'damaged') return `damaged seq=${message.sequence}`;
  const { type, sequence, ack, data } = message;
  return `${type} seq=${sequence} ack=${ack}${data.length > 0 ? ` ${quoted(data, 40)}` : ''}`;
}

export const udpP2p: World<Settings, Message, Note> = {
  name: 'udp-p2p',
  summary: 'Two equal nodes trade texts and files in checksummed fragments',
  transport: 'udp',
  port: 50_601,
  settings,
  assumes: { also: ['crash'] },
  fileSetting: 'file',
  machines: [connection, outbox, inbox],
  server,
  membersFor: inPairs,
  invariants,
  reporter,
  dissect({ checksum }) {
    const packets = map((bytes: Buffer) => decode(bytes, checksum));
    return { toServer: packets, toClient: packets };
  },
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
