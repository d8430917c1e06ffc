import { messageOf, type Message } from '../../worlds/crp/codec/index.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { rememberKey } from '../../worlds/engines/recent.js';
import { octets } from '../../worlds/engines/rooms/codec/text.js';
import type { Member } from '../../worlds/world.js';
import { nickname } from '../engines/small-talk.js';

const MAX_SESSIONS = 1000;

/** A member's user id: 5 to 10 letters and digits. */
export function userIdOf({ name, settings }: Pick<Member<Settings>, 'name' | 'settings'>): string {
  return settings.name ?? nickname(name, 10).padEnd(5, 'x');
}

/** One user's requests, and whom each of its sessions is with. */
export class Line {
  private readonly partners = new Map<string, string>();

  constructor(
    readonly user: string,
    private readonly password = `pw${user}`,
  ) {}

  account(type: 'REG' | 'SIGN' | 'QUIT'): Message {
    return messageOf(type, { user: this.user, password: this.password });
  }

  invite(target: string, reason = ''): Message {
    return messageOf('INVT', { source: this.user, target: octets(target), body: octets(reason) });
  }

  respond(source: string, status: 'Accepted' | 'Refused'): Message {
    return messageOf('RSP', { status, source: octets(source), target: this.user });
  }

  within(session: string, type: 'TXT' | 'CLOSE', text = ''): Message {
    const target = this.partners.get(session) ?? '';
    return messageOf(type, { session, source: this.user, target, body: octets(text) });
  }

  partnerIn(session: string): string | undefined {
    return this.partners.get(session);
  }

  follow({ type, session, source, target }: Message): void {
    if (type !== 'RSP' || !session) return;
    rememberKey(this.partners, session, source === this.user ? target : source, MAX_SESSIONS);
  }
}
