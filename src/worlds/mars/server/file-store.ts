import { isUtf8 } from 'node:buffer';
import type { Host } from '../../../actors/host.js';
import { printable, quoted } from '../../../actors/printable.js';
import { refusalOf, type Archive, type Deposit } from '../../engines/photos/archive.js';
import type { Piece } from '../codec/messages.js';

export const LOG_NAME = 'info.log';
/** A longer INFO goes to the log in parts, so that other robots' lines cannot land inside it. */
export const LOG_PART_BYTES = 8192;

/** One robot's share of the archive. Each method says whether the disk took it. */
export class FileStore {
  private photo: Deposit | undefined;
  /** The part of an INFO that is not in the log yet, in Latin-1. */
  private info = '';

  constructor(
    private readonly host: Host,
    private readonly archive: Archive,
    private readonly peer: string,
  ) {}

  log(robot: string, { bytes, last }: Piece): boolean {
    this.info += bytes.toString('latin1');
    if (!last && this.info.length < LOG_PART_BYTES) return true;
    const fields = [this.host.unixMs(), this.peer, escaped(robot), escaped(this.info)];
    this.info = '';
    const record = `${fields.join('\t')}${last ? '' : '\t…'}\n`;
    return this.attempt(() => this.archive.append(LOG_NAME, Buffer.from(record)));
  }

  write(bytes: Buffer): boolean {
    return this.attempt(() => (this.photo ??= this.archive.deposit()).write(bytes));
  }

  keep(): boolean {
    return this.attempt(() => this.photo?.keep());
  }

  discard(): void {
    this.photo?.discard();
  }

  private attempt(work: () => void): boolean {
    const reason = refusalOf(work);
    if (reason !== undefined) this.host.log(`cannot store what ${this.peer} sent: ${reason}`);
    return reason === undefined;
  }
}

/** UTF-8 stays readable; controls and other bytes become escapes, so no byte is lost. */
function escaped(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  return isUtf8(bytes)
    ? printable(bytes.toString().replaceAll('\\', '\\\\'))
    : quoted(bytes, Infinity).slice(1, -1);
}
