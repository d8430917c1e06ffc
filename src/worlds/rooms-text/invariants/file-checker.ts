import type { Entry } from '../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../checker.js';
import { Connections, type ConnectionChecker } from '../../engines/invariants/connections.js';
import { Frames, type Reader } from '../../engines/rooms/invariants/reader.js';
import { pieceIn, type Line } from './reader.js';

/** The bots that promise to store what they are sent, from so many senders at once, and in all. */
const STORING_BOTS = ['regular', 'spy', 'courier', 'clumsy'];
const MAX_SENDERS = 16;
const MAX_FILES = 1000;

interface Arrival {
  readonly host: string;
  readonly bytes: Buffer;
  readonly dueMs: number;
}

/** A client stores the files whose pieces it has all read, and no others. */
export class FileChecker implements Checker {
  private readonly connections = new Connections(({ host }) =>
    host === 'server' ? undefined : this.follow(host),
  );
  private readonly unstored: Arrival[] = [];

  constructor(
    private readonly reader: Reader<Line, string>,
    private readonly runInfo: RunInfo,
    private readonly violate: Violate,
    private readonly saw: (what: string) => void,
  ) {}

  see(entry: Entry): void {
    this.connections.see(entry);
    if (entry.type !== 'file') return;
    const at = this.unstored.findIndex(
      ({ host, bytes }) =>
        host === entry.host && bytes.length === entry.size && bytes.equals(entry.bytes ?? bytes),
    );
    if (at < 0)
      return this.violate('whole-file', `${entry.host} stored ${entry.name}, which nobody sent`);
    this.unstored.splice(at, 1);
    this.saw('a file is stored');
  }

  end(nowMs: number): void {
    for (const { host, bytes, dueMs } of this.unstored) {
      if (dueMs < nowMs)
        this.violate(
          'whole-file',
          `${host} got a file of ${bytes.length} bytes, and did not store it`,
        );
    }
  }

  private follow(host: string): ConnectionChecker {
    const { reader, unstored } = this;
    const bot = this.runInfo.members.find(({ name }) => name === host)?.bot ?? '';
    const frames = new Frames(reader.lengthOf);
    const arriving = new Map<string, { name: string; size: number; bytes: Buffer }>();
    let files = 0;
    return {
      sent: () => undefined,
      read(bytes, t) {
        for (const frame of frames.add(bytes)) {
          const piece = frame.bytes.includes('FILE ') && pieceIn(reader.reply(frame.bytes) ?? '');
          if (!piece) continue;
          const { user, name, offset, size } = piece;
          const file = offset === 0 ? { name, size, bytes: Buffer.alloc(0) } : arriving.get(user);
          arriving.delete(user);
          if (file?.name !== name || file.size !== size || file.bytes.length !== offset) continue;
          file.bytes = Buffer.concat([file.bytes, piece.bytes]);
          const mustStore = STORING_BOTS.includes(bot) && arriving.size < MAX_SENDERS;
          if (file.bytes.length < size) arriving.set(user, file);
          else
            unstored.push({
              host,
              bytes: file.bytes,
              dueMs: mustStore && files++ < MAX_FILES ? t : Infinity,
            });
        }
      },
    };
  }
}
