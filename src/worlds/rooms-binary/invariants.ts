import { readable } from '../engines/rooms/codec/text.js';
import { ChatChecker, type ClientModel } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import { messageOf, type Message } from './codec/index.js';

/** Adds that a name with an account is used only by those who gave its password. */
export class BinaryChecker extends ChatChecker<Message> {
  private readonly passwords = new Map<string, string>();
  private readonly loggedIn = new WeakSet<ClientModel>();
  private request = messageOf('malformed');

  protected override asked(user: ClientModel, request: Message, [event]: ChatEvent[]): void {
    this.request = request;
    if (event?.type === 'said' && this.mayUse(user, request.user)) {
      this.said(user, event, readable(request.user));
    }
  }

  protected override answered(user: ClientModel, reply: Message, events: ChatEvent[]): void {
    const { user: name, password } = this.request;
    if (reply.type === 'LOGIN' && reply.response === 'SUCCESS') {
      if (!this.passwords.has(name)) this.passwords.set(name, password);
      if (this.passwords.get(name) !== password) {
        this.violate('password', `${user.link} logged in as ${name} with a wrong password`);
      }
      this.loggedIn.add(user);
    } else if (reply.type === 'JOIN' && reply.response === 'SUCCESS' && !this.mayUse(user, name)) {
      this.violate('password', `${user.link} joined as ${name} without logging in so`);
    }
    super.answered(user, reply, events);
  }

  protected override stopped(): void {
    super.stopped();
    this.passwords.clear();
  }

  private mayUse(user: ClientModel, name: string): boolean {
    return this.loggedIn.has(user)
      ? readable(name) === user.name
      : name !== '' && !this.passwords.has(name);
  }
}
