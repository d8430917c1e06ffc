import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import { ACK_MS, frameOf, missingIn, RESENDS, type Packet } from './wire.js';

/** The limit on the page: more NO_ACKs for one frame may be ignored. */
const MAX_NO_ACKS = 64;
/** Stands for the MSG or FILE_INFO, among chunk ids and among frames. */
const HEAD = -1;

/** The head or one chunk. */
interface Piece {
  readonly checksum: string;
  sentMs: number;
  /** Since it was last asked for. */
  tries: number;
  /** NO_ACKs that have asked for it, and have not been obeyed yet. */
  requests: number;
}

interface Upload {
  readonly key: string;
  readonly to: string;
  readonly name: string;
  /** None for a message. */
  readonly chunks: number;
  readonly pieces: Map<number, Piece>;
  /** The latest that has been sent. */
  frame: number;
  isAcknowledged: boolean;
  noAcks: number;
  sentMs: number;
  /** When the present tries began. One without a route does not show, so none may have been lacking. */
  roundMs: number;
}

/** Section 3.1, for the sender: what is resent, when, and how often. */
export class SenderChecker {
  private readonly uploads = new Map<string, Upload>();

  constructor(private readonly node: NodeModel) {}

  sent(packet: Packet): void {
    const { node } = this;
    const { type, chunkId, chunks, checksum } = packet;
    const upload = this.uploadOf(packet);
    const id = type === 'FILE_CHUNK' ? chunkId : HEAD;
    const piece = upload.pieces.get(id) ?? { checksum, sentMs: -Infinity, tries: 0, requests: 0 };
    const what = id === HEAD ? upload.name : `chunk ${id} of ${upload.name}`;
    upload.pieces.set(id, piece);
    node.postedMs.set(upload.to, node.nowMs);
    if (piece.checksum !== checksum || (id !== HEAD && chunks !== upload.chunks))
      node.violate('intact', `sent ${what} again, with other contents`);
    if (frameOf(id) > upload.frame)
      Object.assign(upload, { frame: frameOf(id), isAcknowledged: false, noAcks: 0 });
    if (piece.requests > 0) piece.requests--;
    else this.inspectTry(piece, what);
    piece.sentMs = upload.sentMs = node.nowMs;
    if (id === HEAD && piece.tries > 1) node.saw('a message is resent');
    if (id === HEAD && piece.tries > RESENDS) node.saw('a message is sent for the last time');
    node.duties.meet(`${upload.key} ${id}`);
    node.duties.meet(upload.key);
    if (piece.tries <= RESENDS && !upload.isAcknowledged)
      this.owe(upload, upload.key, `resend ${what}`, ACK_MS);
  }

  read(packet: Packet, isTrusted: boolean): void {
    const { node } = this;
    const missing = packet.type === 'NO_ACK' ? missingIn(packet) : undefined;
    const upload = this.uploads.get(`upload ${packet.source} ${(missing ?? packet).sequence}`);
    if (!upload) return;
    const isWaiting =
      isTrusted && !upload.isAcknowledged && node.nowMs - upload.sentMs < ACK_MS - node.lagMs;
    if (missing) return this.readNoAck(upload, missing.ids, isWaiting);
    const { key, frame, chunks, name } = upload;
    // An ACK need not say which frame it is for.
    const isForFrame = packet.chunkId < chunks && frameOf(packet.chunkId) === frame;
    const mustCount = frame === HEAD || (isForFrame && node.writesNotes);
    if (!mustCount && packet.chunks > 0 && node.writesNotes) return;
    node.duties.meet(key);
    upload.isAcknowledged = true;
    upload.roundMs = node.nowMs;
    if (isWaiting && mustCount && frame < frameOf(chunks - 1))
      this.owe(upload, key, `send the next frame of ${name}`, 0);
  }

  private readNoAck(upload: Upload, ids: readonly number[], isWaiting: boolean): void {
    const asked = [...new Set(ids)].filter((id) => frameOf(id) === upload.frame);
    const isOwed = isWaiting && asked.length > 0 && upload.noAcks < MAX_NO_ACKS;
    if (asked.length > 0) upload.noAcks++;
    if (isOwed) upload.roundMs = this.node.nowMs;
    else if (asked.length > 0) upload.roundMs = -Infinity;
    for (const piece of upload.pieces.values()) if (asked.length > 0) piece.tries = 1;
    for (const id of ids) {
      const piece = upload.pieces.get(id);
      if (piece) piece.requests++;
      if (piece && isOwed && asked.includes(id))
        this.owe(upload, `${upload.key} ${id}`, `resend chunk ${id} after a NO_ACK`, 0);
    }
  }

  private inspectTry(piece: Piece, what: string): void {
    const { node } = this;
    const waitedMs = node.nowMs - piece.sentMs;
    if (++piece.tries > RESENDS + 1) node.violate('resends', `sent ${what} ${piece.tries} times`);
    else if (waitedMs < ACK_MS - node.lagMs)
      node.violate('resends', `resent ${what} after only ${waitedMs} ms`);
  }

  private owe({ to, roundMs }: Upload, key: string, what: string, waitMs: number): void {
    const { node } = this;
    const stands = (): boolean => node.hasRoute(to, roundMs);
    node.owe(key, { invariant: 'resends', what, stands }, waitMs);
  }

  private uploadOf({ type, destination: to, sequence, chunks }: Packet): Upload {
    const { nowMs, network } = this.node;
    const key = `upload ${to} ${sequence}`;
    const upload = this.uploads.get(key) ?? {
      key,
      to,
      name: `${type === 'MSG' ? 'MSG' : 'the file'} ${sequence} for ${network.nameOf(to)}`,
      chunks: type === 'MSG' ? 0 : chunks,
      pieces: new Map<number, Piece>(),
      frame: HEAD,
      isAcknowledged: false,
      noAcks: 0,
      sentMs: nowMs,
      roundMs: nowMs,
    };
    this.uploads.set(key, upload);
    return upload;
  }
}
