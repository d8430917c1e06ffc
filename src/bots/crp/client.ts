import type { Member } from '../../worlds/checker.js';
import { messageOf, type Message } from '../../worlds/crp/codec/index.js';
import type { Settings } from '../../worlds/crp/settings.js';
import { octets } from '../../worlds/engines/rooms/codec/text.js';
import type { UserModel } from '../engines/rooms/client/user.js';
import { nickname } from '../engines/small-talk.js';

/** A member's user id: 5 to 10 letters and digits. */
export function userIdOf({ name, settings }: Pick<Member<Settings>, 'name' | 'settings'>): string {
  return settings.name ?? nickname(name, 10).padEnd(5, 'x');
}

export function sessionWith({ partners }: UserModel, id: string): string | undefined {
  return [...partners].find(([, partner]) => partner === id)?.[0];
}

/** How one user words its requests. */
export function requestsOf(id: string, password = `pw${id}`) {
  return {
    account: (type: 'REG' | 'SIGN' | 'QUIT'): Message => messageOf(type, { user: id, password }),
    invite: (target: string, reason = ''): Message =>
      messageOf('INVT', { source: id, target: octets(target), body: octets(reason) }),
    respond: (source: string, status: 'Accepted' | 'Refused'): Message =>
      messageOf('RSP', { status, source: octets(source), target: id }),
    within: (session: string, target = '', type: 'TXT' | 'CLOSE', text = ''): Message =>
      messageOf(type, { session, source: id, target, body: octets(text) }),
  };
}
