import { cutOctets } from '../../engines/console/text.js';
import type { Interpreter, RoomProtocol } from '../../engines/rooms/codec/index.js';
import { octets, readable } from '../../engines/rooms/codec/text.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { FIELD_BYTES, formatFor, messageOf, type Message, type Type } from './index.js';

/** The most names that are gathered from one list. */
const MAX_LISTED = 10_000;

class BinaryInterpreter implements Interpreter<Message> {
  pending: Message | undefined;
  private name = '';
  private listed: string[] = [];

  asked(request: Message): ChatEvent[] {
    this.pending = request;
    const { type, channel, text } = request;
    return type === 'CHAT' ? [{ type: 'said', room: readable(channel), text: readable(text) }] : [];
  }

  answered(reply: Message): ChatEvent[] {
    const { type, response, user, channel, text } = reply;
    const asked = this.pending;
    // Only its payload tells the answer to a CHAT from somebody else's CHAT.
    const isEcho = asked?.user === user && asked.channel === channel && asked.text === text;
    if (type === 'CHAT' && response === 'SUCCESS' && !isEcho) {
      return [
        { type: 'told', from: readable(user), room: readable(channel), text: readable(text) },
      ];
    }
    if (response.endsWith('IN_PROGRESS')) {
      if (this.listed.length < MAX_LISTED) this.listed.push(readable(reply.member || channel));
      return [];
    }
    const names = this.listed;
    this.listed = [];
    this.pending = undefined;
    const room = readable(asked?.channel ?? channel);
    if (response === 'DONE_SENDING_USERS') return [{ type: 'listed', room, names }];
    if (response === 'DONE_SENDING_CHANNELS' || response === 'SERVER_HAS_NO_CHANNELS') {
      return [{ type: 'listed', names }];
    }
    if (response !== 'SUCCESS') return [{ type: 'refused', text: `${type}: RESP_${response}` }];
    if (type === 'LOGIN') return this.named(user);
    if (type === 'JOIN') return [...this.named(user), { type: 'joined', room }];
    return type === 'LEAVE' ? [{ type: 'left', room }] : [];
  }

  private named(name: string): ChatEvent[] {
    if (name === this.name) return [];
    this.name = name;
    return [{ type: 'named', name: readable(name) }];
  }
}

/** Cut to leave room for a NUL, which programs in C count on. */
export const field = (text: string, bytes: number): string => cutOctets(octets(text), bytes - 1);

export function login(name: string, password = `pw${name}`): Message {
  const user = field(name, FIELD_BYTES.user);
  return messageOf('LOGIN', { user, password: field(password, FIELD_BYTES.password) });
}

export const protocol: RoomProtocol<Settings, Message> = {
  format: formatFor,
  interpreter: () => new BinaryInterpreter(),
  maxNameLength: FIELD_BYTES.user - 1,
  nameRefusal: /RESP_INVALID_LOGIN$/,
  roomPrefix: '',
  requests(name, password) {
    const about = (type: Type, channel = '', text = ''): Message =>
      messageOf(type, {
        user: field(name, FIELD_BYTES.user),
        channel: field(channel, FIELD_BYTES.channel),
        text: field(text, FIELD_BYTES.text),
      });
    return {
      hello: () => [login(name, password)],
      goodbye: [],
      rooms: about('LIST_CHANNELS'),
      join: (channel) => about('JOIN', channel),
      leave: (channel) => about('LEAVE', channel),
      members: (channel) => about('LIST_USERS', channel),
      say: (channel, text) => about('CHAT', channel, text),
    };
  },
};
