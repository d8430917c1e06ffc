import { isUtf8 } from 'node:buffer';
import type { Host } from '../../../actors/host.js';
import { printable, quoted } from '../../../actors/printable.js';
import { refusalOf, type Deposit } from '../../engines/photos/archive.js';
import type { ArchiveShare } from '../../engines/photos/shared-archive.js';
import type { Piece } from '../codec.js';

const LOG_NAME = 'info.log';
/** A longer INFO goes to the log in parts, so that other robots' lines cannot land inside it. */
const LOG_PART_BYTES = 8192;

export type FileRequest =
  | { type: 'append'; robot: string; piece: Piece }
  | { type: 'write'; bytes: Buffer }
  | { type: 'keep' }
  | { type: 'discard' };

export type FileResult = { type: 'stored' | 'noRoom' };

/** One robot's share of the archive. */
export class FileStore {
  private readonly photo: Deposit;
  /** The part of an INFO that is not in the log yet, in Latin-1. */
  private info = '';

  constructor(
    private readonly host: Host,
    private readonly archive: ArchiveShare,
    private readonly peer: string,
  ) {
    this.photo = archive.deposit();
  }

  /** Answers only when a whole INFO or photo is stored, or the disk refuses. */
  handle(request: FileRequest): FileResult[] {
    const reason = refusalOf(() => {
      if (request.type === 'append') this.append(request.robot, request.piece);
      else if (request.type === 'write') this.photo.write(request.bytes);
      else this.photo[request.type]();
    });
    if (reason !== undefined) {
      this.host.log(`cannot store what ${this.peer} sent: ${reason}`);
      return [{ type: 'noRoom' }];
    }
    const isWhole = request.type === 'append' ? request.piece.last : request.type === 'keep';
    return isWhole ? [{ type: 'stored' }] : [];
  }

  private append(robot: string, { bytes, last }: Piece): void {
    this.info += bytes.toString('latin1');
    if (!last && this.info.length < LOG_PART_BYTES) return;
    const fields = [this.host.unixMs(), this.peer, escaped(robot), escaped(this.info)];
    this.info = '';
    this.archive.append(LOG_NAME, Buffer.from(`${fields.join('\t')}${last ? '' : '\t…'}\n`));
  }
}

/** UTF-8 stays readable; controls and other bytes become escapes, so no byte is lost. */
function escaped(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  // As characters, these would get the same escapes as the lone bytes of their numbers.
  return isUtf8(bytes) && !/\xc2[\x80-\x9f\xad]/.test(latin1)
    ? printable(bytes.toString().replaceAll('\\', '\\\\'))
    : quoted(bytes, Infinity).slice(1, -1);
}
