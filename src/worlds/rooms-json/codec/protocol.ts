import type { Interpreter, RoomProtocol } from '../../engines/rooms/codec/index.js';
import { cut, wordsOf } from '../../engines/rooms/codec/text.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import { ROOMS_EACH } from '../../engines/rooms/settings.js';
import type { Settings } from '../settings.js';
import {
  addressed,
  format,
  fromUser,
  MAX_USERNAME_LENGTH,
  RM,
  RMS,
  type Message,
} from './index.js';

const ANSWERED: readonly string[] = ['listRooms', 'create', 'join', 'leave', 'listMembers'];

class JsonInterpreter implements Interpreter<Message> {
  pending: Message | undefined;
  private name: string | undefined;

  asked(request: Message): ChatEvent[] {
    const { type, username } = request;
    if (type === 'malformed') return [];
    if (ANSWERED.includes(type)) this.pending = request;
    const named: ChatEvent[] = this.name === undefined ? [{ type: 'named', name: username }] : [];
    this.name ??= username;
    const { targets = [], text = '' } = (username === this.name && addressed(request.text)) || {};
    if (type === 'send' && targets.length <= ROOMS_EACH) {
      return [...named, ...targets.map((room): ChatEvent => ({ type: 'said', room, text }))];
    }
    const [to, second] = targets;
    return type === 'private' && to && !second ? [...named, { type: 'said', to, text }] : named;
  }

  answered({ type, fromServer, username: from, text }: Message): ChatEvent[] {
    const asked = this.pending;
    if (asked && type.startsWith(asked.type)) this.pending = undefined;
    const [room, rest] = cut(text, RM) ?? ['', text];
    switch (type) {
      case 'create':
      case 'join':
      case 'leave':
        return asked ? [{ type: type === 'leave' ? 'left' : 'joined', room: asked.text }] : [];
      case 'listRooms':
        return [{ type: 'listed', names: wordsOf(text) }];
      case 'listMembers':
        return [{ type: 'listed', room, names: wordsOf(rest) }];
      case 'send':
        return [{ type: 'told', from, room, text: rest }];
      case 'private':
        if (!fromServer) return [{ type: 'told', from, text }];
        return [
          { type: 'notice', text: text || 'The server is shutting down' },
          { type: 'gone', lost: false },
        ];
      default:
        return [{ type: type.endsWith('Error') ? 'refused' : 'notice', text }];
    }
  }
}

export const protocol: RoomProtocol<Settings, Message> = {
  format: () => format,
  interpreter: () => new JsonInterpreter(),
  maxNameLength: MAX_USERNAME_LENGTH,
  nameRefusal: 'hang-up',
  roomPrefix: '',
  requests: (user) => ({
    hello: () => [fromUser('connect', user)],
    goodbye: [fromUser('disconnect', user)],
    rooms: fromUser('listRooms', user),
    create: (room) => fromUser('create', user, room),
    join: (room) => fromUser('join', user, room),
    leave: (room) => fromUser('leave', user, room),
    members: (room) => fromUser('listMembers', user, room),
    say: (rooms, text) => fromUser('send', user, rooms + RMS + text),
    whisper: (other, text) => fromUser('private', user, other + RMS + text),
  }),
};
