import { rememberKey } from '../../engines/recent.js';
import type { Interpreter, RoomProtocol } from '../../engines/rooms/codec/index.js';
import { cut, wordsOf } from '../../engines/rooms/codec/text.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import { ROOMS_EACH } from '../../engines/rooms/settings.js';
import type { Settings } from '../settings.js';
import { command, format, type Message } from './index.js';

/** RETV returns all that a room has kept: some of the lines seen last, in order, and then the new. */
function unread(lines: readonly string[], seen: readonly string[]): readonly string[] {
  let next = 0;
  const first = lines.findIndex((line) => (next = seen.indexOf(line, next) + 1) === 0);
  return first < 0 ? [] : lines.slice(first);
}

class CrimpInterpreter implements Interpreter<Message> {
  pending: Message | undefined;
  private isNamed = false;
  private readonly seen = new Map<string, readonly string[]>();

  asked(request: Message): ChatEvent[] {
    this.pending = request.type === 'DSCT' ? undefined : request;
    if (this.isNamed || !request.user) return [];
    this.isNamed = true;
    return [{ type: 'named', name: request.user }];
  }

  answered({ text }: Message): ChatEvent[] {
    const { type, room = '', text: posted = '' } = this.pending ?? {};
    this.pending = undefined;
    if (text === 'OK_CTRM') return [{ type: 'opened', room }];
    if (text === 'OK_JOIN') return [{ type: 'joined', room }];
    if (text === 'OK_LEAV') return [{ type: 'left', room }];
    if (text === 'OK_POST') return [{ type: 'said', room, text: posted }];
    if (text === 'ERR_NOMESSAGES') return [];
    const isEmpty = ['ERR_NOROOMS', 'ERR_ROOMEMPTY', 'Room Empty.'].includes(text);
    if (text.startsWith('ERR_') && !isEmpty) return [{ type: 'refused', text }];
    if (type === 'RETV') return this.retrieved(room, text.split('\n'));
    const names = isEmpty ? [] : wordsOf(text);
    if (type === 'LSRM') return [{ type: 'listed', names }];
    return [type === 'LSMB' ? { type: 'listed', room, names } : { type: 'notice', text }];
  }

  private retrieved(room: string, lines: readonly string[]): ChatEvent[] {
    const fresh = unread(lines, this.seen.get(room) ?? []);
    rememberKey(this.seen, room, lines, ROOMS_EACH);
    return fresh.filter(Boolean).map((line) => {
      const [from, text] = cut(line, ': ') ?? [room, line];
      return { type: 'told', from, room, text };
    });
  }
}

export const protocol: RoomProtocol<Settings, Message> = {
  format: () => format,
  interpreter: () => new CrimpInterpreter(),
  maxNameLength: 32,
  roomPrefix: '',
  requests: (user) => ({
    hello: () => [],
    goodbye: [command('DSCT', user)],
    rooms: command('LSRM', user),
    create: (room) => command('CTRM', user, room),
    join: (room) => command('JOIN', user, room),
    leave: (room) => command('LEAV', user, room),
    members: (room) => command('LSMB', user, room),
    say: (room, text) => command('POST', user, room, text),
    read: (room) => command('RETV', user, room),
  }),
};
