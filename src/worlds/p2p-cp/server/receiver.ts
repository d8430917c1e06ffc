import type { Actor } from 'xstate';
import { namesLike, store } from '../../../actors/files.js';
import type { Host } from '../../../actors/host.js';
import type { Inbox } from '../../engines/mesh/server/node.js';
import { rememberKey } from '../../engines/recent.js';
import type { Body, Header, Packet } from '../codec.js';
import { frameOf, MAX_CHUNKS, MAX_DOWNLOADS, MAX_FILE_BYTES, MAX_HISTORY } from '../rules.js';
import { download } from './download.js';

export type Send = (destination: string, packet: Body & Partial<Header>) => void;
type Carrying = Extract<Packet, { data: Buffer }>;

const keyOf = ({ source, sequence }: Header): string => `${source} ${sequence}`;

/** A node's receiving side: it takes each message and file once, and acknowledges every copy. */
export class Receiver {
  /** What has been received whole. */
  private readonly history = new Map<string, true>();
  private readonly downloads = new Map<string, Actor<typeof download>>();

  constructor(
    private readonly host: Host,
    private readonly inbox: Inbox,
    private readonly send: Send,
  ) {}

  take(packet: Carrying): void {
    const { type, source, chunks, data } = packet;
    if (type === 'fileChunk') return this.takeChunk(packet);
    const key = keyOf(packet);
    if (this.history.has(key) || this.downloads.has(key)) {
      this.downloads.get(key)?.send({ type: 'repeat' });
    } else if (type === 'msg') {
      this.deliver(packet, 'text', data.toString());
    } else if (chunks > MAX_CHUNKS) {
      return this.host.blame(source, `a file is at most ${MAX_FILE_BYTES} bytes long`);
    } else if (this.downloads.size >= MAX_DOWNLOADS) {
      return this.host.log(`ignored a file from ${source}: ${MAX_DOWNLOADS} are coming in already`);
    } else if (!this.onDisk(() => this.begin(packet))) {
      return;
    }
    // Past the last chunk, so that a late copy of this ACK cannot pass for a frame's.
    this.acknowledge(packet, chunks);
  }

  private takeChunk(packet: Carrying): void {
    const { source, chunkId, chunks, data } = packet;
    if (chunkId >= chunks) return this.host.blame(source, 'Chunk-ID is less than Chunk-Length');
    const actor = this.downloads.get(keyOf(packet));
    const wantedFrom = this.history.has(keyOf(packet))
      ? chunks
      : actor?.getSnapshot().context.frame.first;
    if (wantedFrom === undefined) return;
    if (chunkId >= wantedFrom) return actor?.send({ type: 'chunk', chunkId, data });
    // The frame's ACK was lost. Two more will do, and not one for each chunk.
    const { first, end } = frameOf(chunkId, chunks);
    if (chunkId !== first && chunkId !== end - 1) return;
    actor?.send({ type: 'repeat' });
    this.acknowledge(packet, end - 1);
  }

  private begin(info: Carrying): void {
    const { source, sequence, chunks } = info;
    const { files } = this.host;
    const name = info.data.toString();
    if (chunks === 0) return this.deliver(info, 'file', store(files, name, Buffer.alloc(0)));
    const draft = files.draft();
    const actor = this.host.spawn(download, {
      name: `download from ${source}`,
      input: { chunks },
      onEmit: (order) => {
        if (order.type === 'missing') {
          return this.send(source, { type: 'noAck', sequence, of: sequence, missing: order.ids });
        }
        const isWritten = this.onDisk(() => {
          draft.write(order.bytes);
          if (order.frame.end === chunks) this.deliver(info, 'file', draft.keep(namesLike(name)));
        });
        if (isWritten) this.acknowledge(info, order.frame.end - 1);
        else actor.stop();
      },
      onEnd: () => {
        this.downloads.delete(keyOf(info));
        if (!this.history.has(keyOf(info))) draft.discard();
      },
    });
    this.downloads.set(keyOf(info), actor);
  }

  private deliver(header: Header, kind: 'text' | 'file', text: string): void {
    rememberKey(this.history, keyOf(header), true, MAX_HISTORY);
    this.inbox({ from: header.source, kind, text });
  }

  private acknowledge({ source, sequence, chunks }: Header, chunkId: number): void {
    this.send(source, { type: 'ack', sequence, chunkId, chunks });
  }

  /** What the disk refuses is not acknowledged, so its sender learns of it. */
  private onDisk(write: () => void): boolean {
    try {
      write();
      return true;
    } catch (error) {
      this.host.log(`cannot store a file: ${error instanceof Error ? error.message : 'no reason'}`);
      return false;
    }
  }
}
