import type { Entry } from '../../actors/journal.js';
import { ChatChecker, type ClientModel } from '../engines/rooms/invariants/index.js';
import type { ChatEvent } from '../engines/rooms/notes.js';
import { pieceOf } from './codec/files.js';
import { lineOf, malformed, type Message } from './codec/index.js';
import { DECRYPTED, forwarded, PRIVATE_KEY, PUBLIC_KEY } from './codec/replies.js';
import { canEncrypt, decrypt } from './codec/rsa.js';

const MAX_LINE = 510;

/** Adds unique nicks, the length of a line, what SECURE hides, and whole files. */
export class TextChecker extends ChatChecker<Message> {
  protected override readonly guarantees = { lasting: false, echoes: true };
  /** The private key of each public one that KEYGEN gave out. */
  private readonly keys = new Map<string, string>();
  /** The text behind each ciphertext, and the key that opens it. */
  private readonly secrets = new Map<string, { text: string; key: string }>();
  /** The pieces of each file that was sent, and of each sender's latest. */
  private readonly files: Buffer[][] = [];
  private readonly latestFile = new WeakMap<ClientModel, Buffer[]>();
  private request = malformed('');
  private privateKey = '';

  override see(entry: Entry<Message>): void {
    super.see(entry);
    if (entry.type !== 'file' || !entry.bytes) return;
    const { host, name, bytes } = entry;
    if (this.files.some((pieces) => Buffer.concat(pieces).equals(bytes))) return;
    this.violate('whole-file', `${host} stored ${name}, which nobody sent`);
  }

  protected override asked(user: ClientModel, request: Message, events: ChatEvent[]): void {
    const { type, params, text } = request;
    this.request = request;
    if (!user.name || forwarded(request, user.name).length > MAX_LINE) return;
    if (type === 'SECURE' && !canEncrypt(params[1] ?? '', text)) return;
    if (type !== 'FILE') return super.asked(user, request, events);
    const piece = pieceOf(lineOf(request));
    if (!piece) return;
    const pieces = (piece.offset > 0 && this.latestFile.get(user)) || [];
    if (pieces.push(piece.bytes) === 1) this.files.push(pieces);
    this.latestFile.set(user, pieces);
    this.said(user, { type: 'said', to: piece.user, text: forwarded(request, user.name) });
  }

  protected override answered(user: ClientModel, reply: Message, events: ChatEvent[]): void {
    const { text } = reply;
    if (text.length > MAX_LINE)
      this.violate('line-length', `${user.link} got ${text.length} characters`);
    const piece = pieceOf(text);
    if (piece) return this.deliveries.deliver(user.link, { from: piece.user, text });
    const [first] = events;
    if (first?.type === 'named' && this.names.exists(first.name)) {
      this.violate('unique-nick', `two users are called ${first.name}`);
    }
    this.checkSecrets(user, text);
    super.answered(user, reply, events);
  }

  private checkSecrets({ link }: ClientModel, line: string): void {
    const { type, params, text } = this.request;
    if (line.startsWith(PRIVATE_KEY)) this.privateKey = line.slice(PRIVATE_KEY.length);
    if (line.startsWith(PUBLIC_KEY)) this.keys.set(line.slice(PUBLIC_KEY.length), this.privateKey);
    const key = line.startsWith('SECURE ') && this.keys.get(params[1] ?? '');
    if (key) {
      const ciphertext = line.slice(line.indexOf(':') + 1);
      this.secrets.set(ciphertext, { text, key });
      if (decrypt(key, ciphertext) !== text) {
        this.violate('encrypted', `${link} got a SECURE that the private key does not open`);
      }
    }
    const secret = type === 'DECRYPT' && this.secrets.get(text);
    if (secret && (line === DECRYPTED + secret.text) !== (params[0] === secret.key)) {
      this.violate('encrypted', `${link} got the wrong answer to DECRYPT`);
    }
  }
}
