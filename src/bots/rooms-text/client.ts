import { store } from '../../actors/files.js';
import type { Host } from '../../actors/host.js';
import { textOfThrown } from '../../actors/thrown.js';
import { rememberKey } from '../../worlds/engines/recent.js';
import { Inbox, pieceOf } from '../../worlds/rooms-text/codec/files.js';
import { command, type Message } from '../../worlds/rooms-text/codec/index.js';
import { PRIVATE_KEY, PUBLIC_KEY } from '../../worlds/rooms-text/codec/replies.js';
import type { Chatter } from '../engines/rooms/user.js';

/** The protocol cannot ask for a key, so users say theirs in a room, after these words. */
export const MY_KEY = 'My key is ';
const MAX_KEYS = 100;
const MAX_FILES = 1000;

/** A user's keys and files. It has what arrives decrypted or stored. */
export class Satchel {
  publicKey = '';
  /** Other users' public keys. */
  readonly keys = new Map<string, string>();
  private privateKey = '';
  private readonly inbox = new Inbox();
  private stored = 0;

  constructor(
    private readonly me: Chatter<Message>,
    private readonly host: Host,
    private readonly tell = (text: string): void => host.log(text),
  ) {}

  readonly react = ({ text: line }: Message): void => {
    if (line.startsWith(PRIVATE_KEY)) this.privateKey = line.slice(PRIVATE_KEY.length);
    if (line.startsWith(PUBLIC_KEY)) this.publicKey = line.slice(PUBLIC_KEY.length);
    const [, where, from = '', text = ''] = /^(\S+) (\S+) :(.*)$/.exec(line) ?? [];
    if (where === 'SECURE' && this.privateKey) {
      this.me.queue(command('DECRYPT', [this.privateKey], text));
    } else if (text.startsWith(MY_KEY) && from !== this.me.name) {
      rememberKey(this.keys, from, text.slice(MY_KEY.length).replace(/ .*/, ''), MAX_KEYS);
    }
    const piece = pieceOf(line);
    const file = piece && this.inbox.add(piece);
    if (file) this.tell(`${file.name} from ${piece.user}: ${this.keep(file.name, file.bytes)}`);
  };

  private keep(name: string, bytes: Buffer): string {
    if (++this.stored > MAX_FILES) return `dropped, after ${MAX_FILES} files`;
    try {
      return `stored as ${store(this.host.files, name, bytes)}`;
    } catch (error) {
      return `not stored: ${textOfThrown(error)}`;
    }
  }
}
