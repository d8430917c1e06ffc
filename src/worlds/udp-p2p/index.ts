import { map } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import type { Member } from '../checker.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import type { World } from '../world.js';
import { decode, type Message } from './codec/index.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import { connection } from './server/connection.js';
import { inbox } from './server/inbox.js';
import { server } from './server/index.js';
import { outbox } from './server/outbox.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';

/** These bots call the server, whoever else there is. */
const UNPAIRED = ['caller', 'fumbler', 'hog', 'tester'];

/** Other bots pair up in order, and each calls the other. One that is left over calls the server. */
function inPairs(bots: readonly Member<Settings>[], settings: Settings): Member<Settings>[] {
  const pairing = bots.filter(({ bot = '' }) => !UNPAIRED.includes(bot));
  const partners = new Map(pairing.map(({ name }, n) => [name, pairing[n ^ 1]?.name]));
  const members = bots.map((bot) => ({ ...bot, peers: [partners.get(bot.name) ?? 'server'] }));
  const isPaired = bots.length > 0 && bots.every(({ name }) => partners.get(name));
  return isPaired ? members : [{ name: 'server', peers: [], settings }, ...members];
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
  storeLimit: ({ storeLimit }) => storeLimit,
  assumes: { also: ['crash'] },
  fileSetting: 'file',
  machines: [connection, outbox, inbox],
  server,
  membersFor: inPairs,
  sometimes: Object.values(SOMETIMES),
  invariants,
  reporter,
  dissect({ checksum }) {
    const packets = map((bytes: Buffer) => decode(bytes, checksum));
    return { toServer: packets, toClient: packets };
  },
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
