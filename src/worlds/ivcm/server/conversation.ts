import { isAscii } from 'node:buffer';
import type { Actor } from 'xstate';
import { store } from '../../../actors/files.js';
import type { Host } from '../../../actors/host.js';
import type { Inbox, Post, Receipt } from '../../engines/mesh/server/node.js';
import { decrypt, encrypt, KEY_BYTES, sealKey, unsealKey } from '../codec/cipher.js';
import { bodiesOf, PAYLOAD_BYTES, type Kind } from '../codec/index.js';
import { readCertificates, type Certificate } from '../codec/openpgp/certificate.js';
import type { Channel } from './channel.js';
import { session } from './session.js';

/** A sender reports its progress after this many fragments. */
const REPORT_EVERY = 64;

/** Who a node is, and whom it trusts. Without a keyring it keeps the first key that a peer shows. */
export interface Identity {
  readonly own: Certificate;
  readonly keyring: ReadonlyMap<string, Certificate> | undefined;
}

/** The keys, texts and files that pass between this node and one peer. */
export class Conversation {
  private readonly session: Actor<typeof session>;
  private readonly posts: { post: Post; receipt: Receipt }[] = [];
  private certificate: Certificate | undefined;
  private ourKey: Buffer | undefined;
  private theirKey: Buffer | undefined;

  constructor(
    private readonly host: Host,
    private readonly identity: Identity,
    private readonly peer: string,
    private readonly channel: Channel,
    private readonly inbox: Inbox,
  ) {
    this.certificate = identity.keyring?.get(peer);
    this.session = host.spawn(session, {
      name: `session with ${peer}`,
      input: { hasKeyring: identity.keyring !== undefined },
      onEmit: (order) => {
        if (order.type === 'settle') this.posts.shift()?.receipt.settle(order.failure);
        else this[order.type]();
      },
    });
  }

  post(post: Post, receipt: Receipt): void {
    this.posts.push({ post, receipt });
    this.session.send({ type: 'post' });
  }

  /** Takes a whole message, or throws with the reason why not. */
  take(kind: Exclude<Kind, 'routing'>, payload: Buffer): void {
    if (kind === 'text' || kind === 'file') return this.takePost(kind, payload);
    if (kind !== 'session') return this.takeCertificate(kind, payload);
    if (!this.certificate) throw new Error('the sender’s public key is unknown');
    this.theirKey = unsealKey(payload, { from: this.certificate, to: this.identity.own });
    this.session.send({ type: 'theirKey' });
  }

  stop(): void {
    this.session.stop();
    for (const { receipt } of this.posts.splice(0)) receipt.settle('the peer is gone');
  }

  private takeCertificate(kind: 'keyRequest' | 'keyReply', payload: Buffer): void {
    const { own, keyring } = this.identity;
    const [shown] = readCertificates(payload, 1);
    if (shown.id !== this.peer) throw new Error('its id is not the sender’s');
    if (!keyring) this.certificate ??= shown;
    if (!this.certificate) throw new Error('it is not in the keyring');
    if (kind === 'keyReply') this.session.send({ type: 'keyReply' });
    else this.channel.send('keyReply', { bodies: () => bodiesOf('keyReply', own.exported) });
  }

  /** A peer may write under the key that it chose, or under ours. */
  private takePost(kind: Post['kind'], payload: Buffer): void {
    const readings = [this.theirKey, this.ourKey].flatMap(
      (key) => (key && decrypt(key, payload)) ?? [],
    );
    const plain = (kind === 'text' && readings.find(isAscii)) || readings[0];
    if (!plain) throw new Error('it is not encrypted with a session key');
    // The protocol carries no file names.
    const text =
      kind === 'text' ? plain.toString() : store(this.host.files, `${this.peer}.bin`, plain);
    this.inbox({ from: this.peer, kind, text });
  }

  private requestKey(): void {
    this.transmit('keyRequest', this.identity.own.exported);
  }

  private offerKey(): void {
    const { host, certificate: to, identity } = this;
    const nowS = Math.floor(host.unixMs() / 1000);
    this.ourKey = host.secrets.bytes(KEY_BYTES);
    try {
      if (!to) throw new Error('it is not in the keyring');
      this.transmit(
        'session',
        sealKey(this.ourKey, { from: identity.own, to }, host.secrets, nowS),
      );
    } catch (error) {
      host.log(
        `cannot encrypt to the key of ${this.peer}: ${error instanceof Error ? error.message : ''}`,
      );
      this.session.send({ type: 'failed' });
    }
  }

  private sendPost(): void {
    const [first] = this.posts;
    if (!first || !this.ourKey) return;
    const { post, receipt } = first;
    const plain = post.kind === 'text' ? Buffer.from(post.text) : post.bytes;
    const payload = encrypt(this.ourKey, plain, this.host.secrets);
    this.transmit(post.kind, payload, (count) => {
      if (count % REPORT_EVERY === 0)
        receipt.progress(((count - 1) * PAYLOAD_BYTES) / payload.length);
    });
  }

  private transmit(kind: Kind, payload: Buffer, progress?: (count: number) => void): void {
    this.channel.send('session', {
      bodies: () => bodiesOf(kind, payload),
      progress,
      done: (delivered) => this.session.send({ type: delivered ? 'delivered' : 'failed' }),
    });
  }
}
