import { filter, map, share, Subject } from 'rxjs';
import { Demultiplexer } from '../../../actors/demultiplexer.js';
import { namesLike, store } from '../../../actors/files.js';
import { ofType, silence } from '../../../actors/operators.js';
import { textOfThrown } from '../../../actors/thrown.js';
import type { MeshNode } from '../../engines/mesh/server/node.js';
import { rememberKey } from '../../engines/recent.js';
import type { Data, Header, Part } from '../codec.js';
import {
  ABANDON_MS,
  GAP_MS,
  isIn,
  MAX_CHUNKS,
  MAX_DOWNLOADS,
  MAX_FILE_BYTES,
  MAX_HISTORY,
} from '../rules.js';
import { ackFor, download, isOwedAck } from './download.js';

const keyOf = ({ source, sequence }: Header): string => `${source} ${sequence}`;

/** A node's receiving side: it takes each message and file once, and acknowledges every copy. */
export class Receiver {
  readonly answer$ = new Subject<[to: string, answer: Part]>();
  /** What has been received whole. */
  private readonly history = new Map<string, true>();
  private readonly downloads = new Demultiplexer<string, Data>();

  constructor(private readonly node: MeshNode) {}

  take(packet: Data): void {
    const { type, source, chunkId, chunks, data } = packet;
    const key = keyOf(packet);
    if (type === 'fileChunk' && chunkId >= chunks) {
      return this.node.host.blame(source, 'Chunk-ID is less than Chunk-Length');
    }
    if (this.downloads.send(key, packet)) return;
    if (!this.history.has(key)) {
      if (type === 'msg') this.deliver(packet, 'text', data.toString());
      if (type === 'fileInfo') this.onDisk(() => this.begin(packet));
    }
    if (this.history.has(key) && isOwedAck(packet)) this.answer$.next([source, ackFor(packet)]);
  }

  private begin(info: Data): void {
    const { host } = this.node;
    const { source, chunks } = info;
    const name = info.data.toString();
    if (chunks > MAX_CHUNKS)
      return host.blame(source, `a file is at most ${MAX_FILE_BYTES} bytes long`);
    if (this.downloads.size >= MAX_DOWNLOADS) {
      return host.log(`ignored a file from ${source}: ${MAX_DOWNLOADS} are coming in already`);
    }
    if (chunks === 0) return this.deliver(info, 'file', store(host.files, name, Buffer.alloc(0)));
    const draft = host.files.draft();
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
            if (isLast) this.deliver(info, 'file', draft.keep(namesLike(name)));
          });
          return { type: isWritten ? 'written' : 'refused' };
        }),
      ),
    );
    host.subscribe(answer$, ({ message }) => this.answer$.next([source, message]));
    host.subscribe(running.ended$, () => this.history.has(keyOf(info)) || draft.discard());
  }

  private deliver(header: Header, kind: 'text' | 'file', text: string): void {
    rememberKey(this.history, keyOf(header), true, MAX_HISTORY);
    this.node.receive(header.source, kind, text);
  }

  /** What the disk refuses is not acknowledged, so its sender learns of it. */
  private onDisk(write: () => void): boolean {
    try {
      write();
      return true;
    } catch (error) {
      this.node.host.log(`cannot store a file: ${textOfThrown(error)}`);
      return false;
    }
  }
}
