import { remember, rememberKey } from '../../../../worlds/engines/recent.js';
import type { ChatEvent } from '../../../../worlds/engines/rooms/notes.js';

/** No protocol can ask for a public key, so users say theirs in a room, after these words. */
export const MY_KEY = 'My key is ';
export const MAX_KEYS = 100;
const MAX_ROOMS = 1000;
const MAX_ACQUAINTANCES = 32;

/** What a client has learned from its traffic. */
export class UserModel {
  /** Empty until the server knows it by a name. */
  name = '';
  publicKey = '';
  /** Its rooms, each with the other user where a room is for two. */
  readonly partners = new Map<string, string | undefined>();
  /** Other users that it has heard of lately, and the public keys that they have told. */
  readonly acquaintances: string[] = [];
  readonly keys = new Map<string, string>();
  readonly counts = { said: 0, told: 0, refused: 0 };
  /** The last refusal or notice. */
  lastWord = '';
  /** The server has said that it will close. */
  isDismissed = false;
  /** The server has done something that was asked of it. */
  wasServed = false;

  get rooms(): string[] {
    return [...this.partners.keys()];
  }

  learn(event: ChatEvent): void {
    const { type } = event;
    if (type === 'said' || type === 'told' || type === 'refused') this.counts[type]++;
    if (type === 'named') this.name = event.name;
    else if (type === 'joined') rememberKey(this.partners, event.room, event.partner, MAX_ROOMS);
    else if (type === 'left') this.partners.delete(event.room);
    else if (type === 'told') this.meet(event.from, event.text);
    else if (type === 'listed' && event.room) event.names.forEach((name) => this.meet(name));
    else if (type === 'refused' || type === 'notice') this.lastWord = event.text;
    else if (type === 'gone') this.isDismissed = true;
    if (type === 'notice' && event.publicKey) this.publicKey = event.publicKey;
  }

  private meet(name: string, text = ''): void {
    if (name === this.name) return;
    if (!this.acquaintances.includes(name)) remember(this.acquaintances, name, MAX_ACQUAINTANCES);
    if (!text.startsWith(MY_KEY)) return;
    rememberKey(this.keys, name, text.slice(MY_KEY.length).replace(/ .*/, ''), MAX_KEYS);
  }
}
