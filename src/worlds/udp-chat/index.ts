import { map } from 'rxjs';
import { quoted } from '../../actors/printable.js';
import type { RunInfo } from '../checker.js';
import { chatReporter } from '../engines/rooms/view/index.js';
import { postNote, type Note } from '../engines/stop-and-wait/notes.js';
import { withAchieved } from '../engines/stop-and-wait/view.js';
import type { Reporter, World } from '../world.js';
import { decode, type Message } from './codec/index.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/sometimes.js';
import { server } from './server/index.js';
import { sender } from './server/link.js';
import { session } from './server/session.js';
import { settings, type Settings } from './settings.js';

/** Follows the clients' notes, or the server's when the clients are strangers. */
function reporter({ members }: RunInfo): Reporter<Message, Note> {
  const atServer = members.every(({ name }) => name === 'server');
  const chat = chatReporter<Message, Note>((entry, board) => {
    if (entry.type !== 'note' || atServer !== (entry.host === 'server')) return;
    postNote(board, atServer ? (entry.note.peer ?? '') : entry.host, entry.note);
  });
  return withAchieved(chat);
}

function describe(message: Message): string {
  if (message.type === 'malformed') return `malformed: ${message.rule}`;
  const { type, sequence, isPrivate, isDirect, text } = message;
  const bits = [isPrivate && 'state=1', isDirect && 'mode=1'];
  return [type, `#${sequence}`, ...bits, text && quoted(Buffer.from(text))]
    .filter(Boolean)
    .join(' ');
}

export const udpChat: World<Settings, Message, Note> = {
  name: 'udp-chat',
  summary: 'A public room over UDP, with private chats through the server or past it',
  transport: 'udp',
  port: 1212,
  settings,
  assumes: { also: ['crash'] },
  machines: [session, sender],
  server,
  sometimes: Object.values(SOMETIMES),
  invariants,
  reporter,
  dissect: () => ({ toServer: map(decode), toClient: map(decode) }),
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
