import { rememberKey } from '../../engines/recent.js';
import type { Interpreter, Protocol } from '../../engines/rooms/codec/index.js';
import { readable } from '../../engines/rooms/codec/text.js';
import type { ChatEvent } from '../../engines/rooms/notes.js';
import type { Settings } from '../settings.js';
import { format, type Message } from './index.js';

const MAX_SESSIONS = 1000;

const invitation = (reason: string): string => readable(reason) || 'Shall we talk?';
const gone: ChatEvent = { type: 'gone', lost: false };

/** Only REG and SIGN are `pending`: an invitation waits for a person, and TXT has no answer. */
class CrpInterpreter implements Interpreter<Message> {
  pending: Message | undefined;
  private name = '';
  private readonly partners = new Map<string, string>();

  asked(request: Message): ChatEvent[] {
    const { type, session: room, source, target, body } = request;
    if (type === 'REG' || type === 'SIGN') this.pending = request;
    const partner = this.partners.get(room);
    const isMine = source === this.name && source !== '';
    const isOurs = isMine && target === partner;
    if (type === 'INVT' && isMine) return [{ type: 'said', to: target, text: invitation(body) }];
    if (type === 'TXT' && isOurs && body) return [{ type: 'said', room, text: readable(body) }];
    const closes = type === 'CLOSE' && (isOurs || (source === partner && target === this.name));
    return closes ? this.closed(room) : [];
  }

  answered(reply: Message): ChatEvent[] {
    const { type, status, session: room, source, target, body } = reply;
    if (type === 'REG' || type === 'SIGN') return this.accounted(reply);
    if (type === 'INVT') return [{ type: 'told', from: source, text: invitation(body) }];
    if (type === 'TXT') return [{ type: 'told', from: source, room, text: readable(body) }];
    if (type === 'CLOSE') return this.closed(room);
    if (type === 'QUIT') return [{ type: 'notice', text: 'was signed in elsewhere' }, gone];
    if (type === 'malformed') return [];
    const partner = source === this.name ? target : source;
    if (status !== 'Accepted' || !room) return [{ type: 'refused', text: `${partner}: ${status}` }];
    rememberKey(this.partners, room, partner, MAX_SESSIONS);
    return [{ type: 'joined', room, partner }];
  }

  private accounted({ type, status }: Message): ChatEvent[] {
    const user = this.pending?.user ?? '';
    this.pending = undefined;
    const isFatal = type === 'SIGN' && !this.name;
    if (status !== 'Successful') {
      return [{ type: 'refused', text: `${type} ${user}: ${status}` }, ...(isFatal ? [gone] : [])];
    }
    if (type === 'REG') return [];
    this.name = user;
    return [{ type: 'named', name: user }];
  }

  private closed(room: string): ChatEvent[] {
    return this.partners.delete(room) ? [{ type: 'left', room }] : [];
  }
}

export const protocol: Protocol<Settings, Message> = {
  format: () => format,
  interpreter: () => new CrpInterpreter(),
};
