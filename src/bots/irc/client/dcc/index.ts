import { createHash } from 'node:crypto';
import type { Actor } from 'xstate';
import type { Address, Connection } from '../../../../actors/network.js';
import { dial, listen } from '../../../../actors/sockets.js';
import { wire } from '../../../../actors/wire.js';
import { formatOffer, type DccOffer } from '../../../../worlds/irc/codec/ctcp.js';
import { fromWire, toWire } from '../../../../worlds/irc/codec/line.js';
import type { BinaryFile } from '../../../../worlds/settings.js';
import type { User } from '../index.js';
import { chatCodec, dccChat, type Chatting } from './chat.js';
import { Download } from './download.js';
import { dccReceive, dccSend, receiverCodec, senderCodec } from './transfer.js';

/** How long an offer stands. */
export const OFFER_MS = 120_000;
export const MAX_FILE_BYTES = 1024 ** 3;
/** The offers and connections that one client has open. */
export const MAX_OPEN = 8;

export type Chat = Actor<typeof dccChat>;

/** Frees a place among the open ones, with a line on how it ended. */
type End = (text: string) => void;

export interface ChatPlan extends Chatting {
  readonly opened: (chat: Chat) => void;
}

/** A client's direct connections. `tell` gets one line for the end of each. */
export class Dcc {
  private open = 0;

  constructor(
    private readonly user: User,
    private readonly tell: (text: string) => void,
  ) {}

  offerChat(nick: string, plan: ChatPlan): void {
    this.offer(
      nick,
      (address) => ({ kind: 'CHAT', address }),
      (connection, end) => this.chat(connection, plan, end),
    );
  }

  offerFile(nick: string, { name, bytes }: BinaryFile): void {
    const { host } = this.user;
    host.note({ type: 'offered', sha256: createHash('sha256').update(bytes).digest('hex') });
    this.offer(
      nick,
      (address) => ({ kind: 'SEND', address, name: toWire(name), sizeBytes: bytes.length }),
      (connection, end) => {
        let outcome = 'was not sent whole';
        const input = { bytes, done: () => (outcome = 'was sent') };
        wire(host, connection, dccSend, {
          input,
          codec: senderCodec,
          onEnd: () => end(`${name} ${outcome}`),
        });
      },
    );
  }

  /** Follows an offer. This is the only way that a client dials an address of a peer's choice. */
  accept(offer: DccOffer, plan: ChatPlan): void {
    if (offer.kind === 'SEND' && offer.sizeBytes > MAX_FILE_BYTES)
      return this.tell(`a file is at most ${MAX_FILE_BYTES} bytes`);
    const end = this.begin();
    if (!end) return;
    const follow = (connection: Connection): void =>
      offer.kind === 'CHAT'
        ? this.chat(connection, plan, end)
        : this.receive(connection, offer, end);
    dial(this.user.host, offer.address, follow, end);
  }

  private begin(): End | undefined {
    if (this.open >= MAX_OPEN) return void this.tell(`at most ${MAX_OPEN} are open at once`);
    this.open++;
    return (text) => {
      this.open--;
      this.tell(text);
    };
  }

  /** Listens for one caller, and tells `nick` where. */
  private offer(
    nick: string,
    describe: (address: Address) => DccOffer,
    serve: (connection: Connection, end: End) => void,
  ): void {
    const { host, local } = this.user;
    const end = local && this.begin();
    if (!end) return;
    let withdraw: (() => void) | undefined;
    const onCaller = (connection: Connection): void => {
      if (!withdraw) return connection.close();
      withdraw();
      serve(connection, end);
    };
    listen(host, { host: local.host, port: 0 }, onCaller, {
      onRefused: end,
      onListening: (listener) => {
        const expiry = host.clock.after(OFFER_MS, () => {
          withdraw?.();
          end(`${nick} did not take the offer`);
        });
        withdraw = () => {
          withdraw = undefined;
          expiry.cancel();
          listener.close();
        };
        this.user.ctcp(nick, 'DCC', formatOffer(describe(listener.address)));
      },
    });
  }

  private chat(connection: Connection, { opened, ...input }: ChatPlan, end: End): void {
    opened(
      wire(this.user.host, connection, dccChat, {
        input,
        codec: chatCodec,
        onEnd: () => end('the chat is over'),
      }),
    );
  }

  private receive(connection: Connection, offer: DccOffer & { kind: 'SEND' }, end: End): void {
    const { host } = this.user;
    const download = new Download(host.files, fromWire(offer.name));
    const input = {
      sizeBytes: offer.sizeBytes,
      write: (bytes: Buffer) => download.write(bytes),
      done: () => download.keep(),
    };
    wire(host, connection, dccReceive, {
      input,
      codec: receiverCodec,
      onEnd: () => end(download.close()),
    });
  }
}
