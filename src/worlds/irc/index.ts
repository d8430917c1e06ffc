import { quoted } from '../../actors/printable.js';
import type { World } from '../world.js';
import { clientCodec, format, isLine, serverCodec, type Message } from './codec/index.js';
import { invariants, SOMETIMES } from './invariants/index.js';
import type { Note } from './notes.js';
import { server } from './server/index.js';
import { session } from './server/session.js';
import { membersFor } from './server/topology.js';
import { uplink } from './server/uplink.js';
import { PORT, settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';

export const irc: World<Settings, Message, Note> = {
  name: 'irc',
  summary: 'An IRC network of linked servers, with netsplits, CTCP and DCC',
  transport: 'tcp',
  port: PORT,
  settings,
  storeLimit: ({ storeLimit }) => storeLimit,
  assumes: { also: ['crash', 'half-open'] },
  openEnded: true,
  fileSetting: 'file',
  machines: [session, uplink],
  server,
  membersFor,
  clientNews: () => ({
    see: (message) =>
      message.type === '001' && 'params' in message ? { name: message.params[0] } : undefined,
  }),
  sometimes: SOMETIMES,
  invariants,
  reporter,
  dissect: () => ({ toServer: serverCodec.decode, toClient: clientCodec.decode }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};

function describe(message: Message): string {
  if (isLine(message)) {
    const isSecret = message.type === 'PASS' || message.type === 'OPER';
    return isSecret ? `${message.type} …` : quoted(format(message), 512).slice(1, -1);
  }
  if (message.type === 'bundle') return message.lines.map(describe).join(' | ');
  if (message.type === 'junk') return `junk: ${message.rule}`;
  if (message.type === 'text') return quoted(message.text);
  if (message.type === 'block') return `${message.bytes.length} bytes of a file`;
  return message.type === 'received' ? `${message.totalBytes} bytes received` : 'a flood';
}
