import { filter, map, share, Subject } from 'rxjs';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import { namesLike, safeFileName, store } from '../../../actors/files.js';
import { ofType, silence } from '../../../actors/operators.js';
import { textOfThrown } from '../../../actors/thrown.js';
import { FileShares } from '../../engines/file-shares.js';
import type { MeshNode } from '../../engines/mesh/server/node.js';
import { rememberKey } from '../../engines/recent.js';
import { SharedLimit } from '../../engines/shared-limit.js';
import type { Data, Header, Part } from '../codec.js';
import {
  ABANDON_MS,
  CHUNK_BYTES,
  DOWNLOADS,
  GAP_MS,
  isIn,
  MAX_CHUNKS,
  MAX_FILE_BYTES,
  MAX_HISTORY,
  RELAYED_DOWNLOADS,
  ROUTING,
} from '../rules.js';
import { ackFor, download, isOwedAck } from './download.js';

const keyOf = ({ source, sequence }: Header): string => `${source} ${sequence}`;

/** A node's receiving side: it takes each message and file once, and acknowledges every copy. */
export class Receiver {
  readonly answer$ = new Subject<[to: string, answer: Part]>();
  /** The numbers of what has been received whole, by source, so that none can flush another's. */
  private readonly history = new Map<string, Map<number, true>>();
  private readonly downloads = new Demultiplexer<string, Data>();
  private readonly places = new SharedLimit<string, string>(DOWNLOADS);
  private readonly relayed = new SharedLimit<string, string>(RELAYED_DOWNLOADS);
  private readonly shares: FileShares;

  constructor(
    private readonly node: MeshNode,
    storeLimit: number,
  ) {
    this.shares = new FileShares(node.host.files, storeLimit);
  }

  /** `link` is the address that it came from. */
  take(packet: Data, link: string): void {
    const { type, source, chunkId, chunks, data } = packet;
    const key = keyOf(packet);
    if (type === 'fileChunk' && chunkId >= chunks) {
      return this.node.host.blame(source, 'Chunk-ID is less than Chunk-Length');
    }
    if (this.downloads.send(key, packet)) return;
    if (!this.isKnown(packet)) {
      if (type === 'msg') this.deliver(packet, 'text', data.toString());
      if (type === 'fileInfo') this.onDisk(() => this.begin(packet, link));
    }
    if (this.isKnown(packet) && isOwedAck(packet)) this.answer$.next([source, ackFor(packet)]);
  }

  private isKnown({ source, sequence }: Header): boolean {
    return this.history.get(source)?.has(sequence) === true;
  }

  private begin(info: Data, link: string): void {
    const { host, transfers } = this.node;
    const { source, chunks } = info;
    const name = info.data.toString();
    if (chunks > MAX_CHUNKS)
      return host.blame(source, `a file is at most ${MAX_FILE_BYTES} bytes long`);
    const files = this.shares.of(source);
    if (chunks === 0) return this.deliver(info, 'file', store(files, name, Buffer.alloc(0)));
    const isRelayed = link !== source;
    if ((isRelayed && !this.relayed.admits(link)) || !this.places.take(source, keyOf(info)))
      return host.log(`ignored a file from ${source}: too many are coming in already`);
    if (isRelayed) this.relayed.take(link, keyOf(info));
    const draft = files.draft();
    const label = `${safeFileName(name)} from ${this.node.nameOf(source)}`;
    let writtenBytes = 0;
    const running = host.run(download, { name: `download from ${source}`, input: info });
    const packet$ = this.downloads.channel(keyOf(info)).pipe(share());
    const answer$ = running.emitted$.pipe(ofType('send'));
    running.receive(
      packet$.pipe(
        filter(
          ({ type, chunkId }) =>
            type === 'fileChunk' && isIn(running.snapshot.context.frame, chunkId),
        ),
        silence(GAP_MS, host.clock),
        map(() => ({ type: 'gap' })),
      ),
      packet$,
      // The sender has given up when nothing has followed our last answer for this long.
      answer$.pipe(silence(ABANDON_MS, host.clock)),
      running.emitted$.pipe(
        ofType('write'),
        map(({ bytes, isLast }) => {
          const isWritten = this.onDisk(() => {
            draft.write(bytes);
            transfers.update(label, (writtenBytes += bytes.length), chunks * CHUNK_BYTES);
            if (isLast) this.deliver(info, 'file', draft.keep(namesLike(name)));
          });
          return { type: isWritten ? 'written' : 'refused' };
        }),
      ),
    );
    host.subscribe(answer$, ({ message }) => this.answer$.next([source, message]));
    host.subscribe(running.ended$, () => {
      this.places.delete(keyOf(info));
      this.relayed.delete(keyOf(info));
      transfers.end(label);
      if (this.isKnown(info)) return;
      draft.discard();
      if (writtenBytes > 0) this.node.tellUser(`${label} never came whole`, 'bad');
    });
  }

  private deliver({ source, sequence }: Header, kind: 'text' | 'file', text: string): void {
    const numbers = this.history.get(source) ?? new Map<number, true>();
    rememberKey(numbers, sequence, true, MAX_HISTORY);
    // The source that has been silent for longest is forgotten first.
    this.history.delete(source);
    rememberKey(this.history, source, numbers, 2 * ROUTING.capacity);
    this.node.receive(source, kind, text);
  }

  /** What the disk refuses is not acknowledged, so its sender learns of it. */
  private onDisk(write: () => void): boolean {
    try {
      write();
      return true;
    } catch (error) {
      this.node.tellUser(`cannot store a file: ${textOfThrown(error)}`, 'bad');
      return false;
    }
  }
}
