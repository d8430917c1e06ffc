import type { NodeModel } from '../../engines/mesh/invariants/node-model.js';
import {
  ACK_MS,
  CHUNK_BYTES,
  FRAME_CHUNKS,
  frameOf,
  missingIn,
  RESENDS,
  type Packet,
} from './wire.js';

/** The limits on the page: a longer file, or one more at once, need not be acknowledged. */
const MAX_CHUNKS = (64 * 1024 * 1024) / CHUNK_BYTES;
const MAX_FILES = { fromOneSource: 16, passedOnByOne: 32, inAll: 58 };
/** By then the sender has given up, so the receiver may too. */
const GIVE_UP_MS = (RESENDS + 1) * ACK_MS;

/** All that has come under one sequence number from one source. */
interface Download {
  readonly key: string;
  readonly from: string;
  /** The address that its first packet came from. */
  readonly link: string;
  readonly name: string;
  /** None for a message. */
  readonly chunks: number;
  readonly isFile: boolean;
  /** Each with the time that it first came. */
  readonly held: Map<number, { readonly data: Buffer; readonly atMs: number }>;
  /** The chunks held of each frame. */
  readonly counts: Map<number, number>;
  /** The frames that are whole, from the first on. */
  whole: number;
  /** How many ACKs it may still send. */
  credit: number;
  answeredMs: number;
  /** The node may have dropped some of it, and then owes nothing. */
  isInDoubt: boolean;
  isStored: boolean;
}

const sizeOf = (frame: number, chunks: number): number =>
  Math.min(FRAME_CHUNKS, chunks - frame * FRAME_CHUNKS);

/** Section 3.1, for the receiver: what is acknowledged, what is asked for again, and what is stored. */
export class ReceiverChecker {
  private readonly downloads = new Map<string, Download>();
  private readonly files: Download[] = [];

  constructor(private readonly node: NodeModel) {}

  read(packet: Packet, link: string, isTrusted: boolean): void {
    const { node } = this;
    const isCopy = this.downloads.has(`${packet.source} ${packet.sequence}`);
    const download = this.downloadOf(packet, link);
    download.isInDoubt ||= !isTrusted;
    const { chunks, held, isFile } = download;
    const isUnfinished = held.size < chunks;
    download.isInDoubt ||= isUnfinished && node.nowMs - download.answeredMs > GIVE_UP_MS;
    download.isInDoubt ||= isFile && packet.chunks !== chunks;
    const isChunk = packet.type === 'FILE_CHUNK';
    if (isChunk && isFile && packet.chunks === chunks) return this.readChunk(download, packet);
    download.credit++;
    // A chunk under the number of something else may pass for a copy of that.
    if (isChunk) return;
    if (isCopy && !isFile) node.saw('a copy of a message arrives');
    this.owe(download, 'ACK', `acknowledge ${download.name}`);
  }

  sent(packet: Packet): void {
    const { node } = this;
    const { type, destination } = packet;
    const missing = type === 'NO_ACK' ? missingIn(packet) : undefined;
    const { sequence } = missing ?? packet;
    const download = this.downloads.get(`${destination} ${sequence}`);
    const sent = `sent ${node.network.nameOf(destination)} a ${type} for ${sequence}`;
    if (!download) return node.violate('answers', `${sent}, of which nothing had come`);
    download.answeredMs = node.nowMs;
    node.duties.meet(`${type} ${download.key}`);
    if (missing) {
      node.saw('lost chunks are asked for');
      const needless = missing.ids.find(
        (id) =>
          id >= download.chunks ||
          (download.held.get(id)?.atMs ?? Infinity) < node.nowMs - node.lagMs,
      );
      if (needless !== undefined && !download.isInDoubt)
        node.violate('answers', `${sent} that asks for chunk ${needless}, which is not missing`);
    } else if (download.credit > 0) {
      download.credit--;
    } else {
      node.violate('acknowledged-arrived', `${sent}, though nothing whole awaited one`);
    }
  }

  stored(name: string, bytes: Buffer): void {
    const { node } = this;
    const same = this.files.filter(({ held, chunks }) => {
      if (held.size < chunks) return false;
      const parts = Array.from({ length: chunks }, (_, id) => held.get(id)?.data ?? []);
      return Buffer.concat(parts.flat()).equals(bytes);
    });
    const download = same.find(({ isStored }) => !isStored);
    if (download) download.isStored = true;
    else if (same.length > 0) node.violate('at-most-once', `stored "${name}" a second time`);
    else node.violate('intact', `stored "${name}", which is no file that has come whole`);
    if (bytes.length > FRAME_CHUNKS * CHUNK_BYTES) node.saw('a file of several frames is stored');
  }

  private readChunk(download: Download, { chunkId, payload }: Packet): void {
    const { node } = this;
    const { key, name, held, counts, chunks } = download;
    const frame = frameOf(chunkId);
    const isNew = !held.has(chunkId);
    // A node may take one frame at a time.
    download.isInDoubt ||= frame > download.whole;
    if (isNew) {
      held.set(chunkId, { data: payload, atMs: node.nowMs });
      counts.set(frame, (counts.get(frame) ?? 0) + 1);
    }
    if (frame >= download.whole) node.duties.meet(`NO_ACK ${key}`);
    if (counts.get(frame) !== sizeOf(frame, chunks))
      return this.owe(download, 'NO_ACK', `ask for the rest of a frame of ${name}`, 2 * ACK_MS);
    download.credit++;
    if (isNew) download.whole++;
    const isLast = chunkId === frame * FRAME_CHUNKS + sizeOf(frame, chunks) - 1;
    // A frame that comes again is owed its ACK again, but which chunk prompts that is left open.
    if (isNew || (isLast && node.writesNotes))
      this.owe(download, 'ACK', `acknowledge frame ${frame} of ${name}`);
  }

  private owe(download: Download, type: string, what: string, waitMs = 0): void {
    const { node } = this;
    const sinceMs = node.nowMs;
    const stands = (): boolean => !download.isInDoubt && node.hasRoute(download.from, sinceMs);
    node.owe(`${type} ${download.key}`, { invariant: 'answers', what, stands }, waitMs);
  }

  /** None counts for more than its share, so a greedy neighbour is no excuse to refuse another. */
  private hasRoomFor(from: string, link: string): boolean {
    const { fromOneSource, passedOnByOne, inAll } = MAX_FILES;
    const open = this.files.filter(({ isStored }) => !isStored);
    const count = (fits: (file: Download) => boolean): number => open.filter(fits).length;
    const own = (id: string): number => count((file) => file.from === id);
    const passedOn = (by: string): number => count((file) => file.link === by && file.from !== by);
    let held = 0;
    for (const by of new Set(open.map((file) => file.link)))
      held += Math.min(own(by), fromOneSource) + Math.min(passedOn(by), passedOnByOne);
    const isWithinShare =
      own(from) < fromOneSource && (from === link || passedOn(link) < passedOnByOne);
    return isWithinShare && held < inAll;
  }

  private downloadOf({ type, source: from, sequence, chunks }: Packet, link: string): Download {
    const key = `${from} ${sequence}`;
    const known = this.downloads.get(key);
    if (known) return known;
    const isFile = type !== 'MSG';
    const isRefused = isFile && (chunks > MAX_CHUNKS || !this.hasRoomFor(from, link));
    const download = {
      key,
      from,
      link,
      name: `${isFile ? 'the file' : 'MSG'} ${sequence} from ${this.node.network.nameOf(from)}`,
      chunks: isFile ? chunks : 0,
      isFile,
      held: new Map(),
      counts: new Map(),
      whole: 0,
      credit: 0,
      answeredMs: this.node.nowMs,
      isInDoubt: type === 'FILE_CHUNK' || isRefused,
      isStored: false,
    };
    this.downloads.set(key, download);
    if (isFile) this.files.push(download);
    return download;
  }
}
