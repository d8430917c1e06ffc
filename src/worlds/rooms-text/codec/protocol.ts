import type { Interpreter, RoomProtocol } from '../../engines/rooms/codec/index.js';
import { cut, octets, readable, wordsOf } from '../../engines/rooms/codec/text.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { pieceOf } from './files.js';
import { command, formatFor, type Command, type Message } from './index.js';
import { MAX_NICK, PRIVATE_KEY, PUBLIC_KEY, ROOMS, USERS } from './replies.js';

const ANSWERED: readonly string[] = ['NICK', 'JOIN', 'LIST', 'USERS', 'KEYGEN', 'DECRYPT'];
const MAX_ROOMS = 1000;
/** What is shown of a SECURE. */
const SEALED = '(encrypted)';

class TextInterpreter implements Interpreter<Message> {
  pending: Message | undefined;
  private wantedNick = '';
  private readonly rooms = new Set<string>();

  asked(request: Message): ChatEvent[] {
    const { type, params } = request;
    const [name = '', file = '', offset] = params;
    const text = readable(request.text);
    if (ANSWERED.includes(type)) this.pending = request;
    if (type === 'NICK') this.wantedNick = name;
    if (type === 'LEAVE' && this.rooms.delete(name)) return [{ type: 'left', room: name }];
    if (!text) return [];
    if (type === 'SEND') return [{ type: 'said', room: name, text }];
    if (type === 'WHISPER') return [{ type: 'said', to: name, text }];
    if (type === 'SECURE') return [{ type: 'said', to: name, text: SEALED }];
    return type === 'FILE' && offset === '0'
      ? [{ type: 'said', to: name, text: `(file ${readable(file)})` }]
      : [];
  }

  answered({ text: line }: Message): ChatEvent[] {
    const [, where, from = '', said = ''] =
      /^(#[^ ]+|WHISPER|SECURE) ([^ ]+) :(.*)$/s.exec(line) ?? [];
    if (where) {
      const text = where === 'SECURE' ? SEALED : readable(said);
      return [{ type: 'told', from, text, room: where.startsWith('#') ? where : undefined }];
    }
    const piece = pieceOf(line);
    if (piece)
      return piece.offset ? [] : [{ type: 'told', from: piece.user, text: `(file ${piece.name})` }];
    if (line.startsWith(PRIVATE_KEY)) return [];
    // An error may be for an earlier request, one that has no answer when all is well.
    const asked = this.pending;
    this.pending = undefined;
    if (line.startsWith('Error')) return [{ type: 'refused', text: readable(line) }];
    if (line === 'CONNECTED') return [{ type: 'named', name: this.wantedNick }];
    if (line === 'TERMINATED') return [];
    const [before, publicKey] = line.split(PUBLIC_KEY);
    if (!before && publicKey) return [{ type: 'notice', text: 'got a pair of keys', publicKey }];
    return this.listed(line, asked) ?? [{ type: 'notice', text: readable(line) }];
  }

  private listed(line: string, asked: Message | undefined): ChatEvent[] | undefined {
    if (line.startsWith(ROOMS)) {
      return asked?.params[0]
        ? undefined
        : [{ type: 'listed', names: wordsOf(line.slice(ROOMS.length)) }];
    }
    if (line.startsWith(USERS)) {
      const [room, nicks] = cut(line.slice(USERS.length), ':') ?? ['', ''];
      return [{ type: 'listed', room, names: wordsOf(nicks) }];
    }
    const [room, ...names] = wordsOf(line);
    if (!room?.startsWith('#')) return undefined;
    const listed: ChatEvent = { type: 'listed', room, names };
    if (this.rooms.has(room) || asked?.type === 'USERS' || this.rooms.size >= MAX_ROOMS)
      return [listed];
    this.rooms.add(room);
    return [{ type: 'joined', room }, listed];
  }
}

/** A command from what a person wrote. */
export function typed(type: Command, params: readonly string[], text = ''): Message {
  return command(type, params.map(octets), octets(text));
}

export const protocol: RoomProtocol<Settings, Message> = {
  format: ({ framing }) => formatFor(framing),
  interpreter: () => new TextInterpreter(),
  maxNameLength: MAX_NICK,
  roomPrefix: '#',
  requests: (nick) => ({
    hello: () => [typed('NICK', [nick])],
    goodbye: [command('QUIT')],
    rooms: command('LIST'),
    join: (room) => typed('JOIN', [room]),
    leave: (room) => typed('LEAVE', [room]),
    members: (room) => typed('USERS', [room]),
    say: (room, text) => typed('SEND', [room], text),
    whisper: (user, text) => typed('WHISPER', [user], text),
    encrypt: (user, key, text) => typed('SECURE', [user, key], text),
  }),
};
