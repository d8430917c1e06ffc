import type { Folder } from '../../../actors/files.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { FILE_COST_BYTES } from '../../../actors/quota.js';
import { rememberKey } from '../recent.js';
import type { Archive, Deposit } from './archive.js';

/** Sockets and addresses whose uploads are remembered. */
const MAX_UPLOADERS = 20_000;

export type ArchiveShare = Pick<Archive, 'deposit' | 'append'>;

/** What a socket or an address has stored, or is storing. */
interface Usage {
  bytes: number;
}

interface Client {
  readonly socket: Usage;
  readonly address: Usage;
}

/** An unfinished file. */
interface Upload {
  readonly client: Client;
  readonly deposit: Deposit;
  bytes: number;
  hasGivenWay: boolean;
}

/**
 * An archive that no client fills by sending much, though one file may be as large as the room.
 *
 * - A socket that holds over a tenth of the limit, besides the file at hand, gets at most half.
 * - An address that holds so much leaves the last tenth to other addresses.
 * - An unfinished file of over half the limit is given up when another has no room.
 */
export class SharedArchive {
  private readonly usages = new Map<string, Usage>();
  private readonly halfBytes: number;
  private readonly tenthBytes: number;
  /** The upload that is over half the limit. There is no room for two. */
  private oversized: Upload | undefined;

  constructor(
    private readonly archive: Archive,
    private readonly folder: Pick<Folder, 'hasRoom'>,
    limitBytes: number,
  ) {
    this.halfBytes = limitBytes / 2;
    this.tenthBytes = limitBytes / 10;
  }

  of(remote: Address): ArchiveShare {
    const socket = this.usageOf(formatAddress(remote));
    const client = { socket, address: this.usageOf(remote.host) };
    return {
      deposit: () => this.deposit(client),
      append: (name, bytes) => {
        this.admit(client, bytes.length);
        this.archive.append(name, bytes);
        charge(client, bytes.length);
      },
    };
  }

  private usageOf(key: string): Usage {
    const usage = this.usages.get(key) ?? { bytes: 0 };
    // So that those who were seen longest ago are forgotten first.
    this.usages.delete(key);
    return rememberKey(this.usages, key, usage, MAX_UPLOADERS);
  }

  private deposit(client: Client): Deposit {
    const deposit = this.archive.deposit();
    const upload: Upload = { client, deposit, bytes: 0, hasGivenWay: false };
    return {
      write: (bytes) => {
        this.grow(upload, bytes.length);
        deposit.write(bytes);
      },
      keep: () => {
        this.grow(upload, 0);
        const name = deposit.keep();
        this.end(upload);
        return name;
      },
      discard: () => this.discard(upload),
    };
  }

  private grow(upload: Upload, bytes: number): void {
    if (upload.hasGivenWay)
      throw new Error('it was over half the storeLimit, and another had no room');
    const costBytes = bytes + (upload.bytes === 0 ? FILE_COST_BYTES : 0);
    if (costBytes === 0) return;
    this.admit(upload.client, costBytes, upload);
    charge(upload.client, costBytes);
    upload.bytes += costBytes;
    if (upload.bytes > this.halfBytes && this.hasRoom(costBytes)) this.oversized = upload;
  }

  /** Throws if the bytes are past a share. The folder itself refuses what is past its limit. */
  private admit({ socket, address }: Client, bytes: number, upload?: Upload): void {
    const { halfBytes, tenthBytes, oversized } = this;
    const ownBytes = upload?.bytes ?? 0;
    const isPastHalf = socket.bytes - ownBytes > tenthBytes && socket.bytes + bytes > halfBytes;
    // The folder has the last word, since it knows what its owner has deleted.
    if (isPastHalf && !this.hasRoom(bytes + halfBytes))
      throw new Error('it has had its half of the storeLimit');
    const rival = oversized?.client.socket === socket ? undefined : oversized;
    if (rival && !this.hasRoom(bytes)) {
      this.discard(rival);
      rival.hasGivenWay = true;
    }
    // What would give way does not count against a neighbour.
    const rivalBytes = rival?.client.address === address ? rival.bytes : 0;
    if (address.bytes - ownBytes - rivalBytes > tenthBytes && !this.hasRoom(bytes + tenthBytes))
      throw new Error('the last tenth of the storeLimit is for other addresses');
  }

  private hasRoom(bytes: number): boolean {
    return this.folder.hasRoom?.(bytes) ?? true;
  }

  private discard(upload: Upload): void {
    upload.deposit.discard();
    charge(upload.client, -upload.bytes);
    this.end(upload);
  }

  private end(upload: Upload): void {
    upload.bytes = 0;
    if (this.oversized === upload) this.oversized = undefined;
  }
}

function charge({ socket, address }: Client, bytes: number): void {
  socket.bytes += bytes;
  address.bytes += bytes;
}
