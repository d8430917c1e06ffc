import type { Draft, Files, Folder } from '../../actors/files.js';
import { FILE_COST_BYTES } from '../../actors/quota.js';
import { SharedLimit } from './shared-limit.js';

/** One peer's file. It has a name once it is kept. */
interface Charge {
  name?: string;
}

/** Keeps each peer to half of a folder's limit. A file counts until it is taken out of the folder. */
export class FileShares {
  private readonly shareBytes: number;
  private readonly limit: SharedLimit<string, Charge>;

  constructor(
    private readonly folder: Folder,
    limitBytes: number,
  ) {
    this.shareBytes = Math.floor(limitBytes / 2);
    // The folder keeps the total itself, since it also counts what it held before.
    this.limit = new SharedLimit({ total: Number.MAX_SAFE_INTEGER, share: this.shareBytes });
  }

  /** The folder, for the files that this peer sends. */
  of(peer: string): Files {
    return {
      draft: () => this.draft(peer),
      append: (name, bytes) => this.folder.append(name, bytes),
    };
  }

  private draft(peer: string): Draft {
    const draft = this.folder.draft();
    const charge: Charge = {};
    let costBytes = FILE_COST_BYTES;
    return {
      write: (bytes) => {
        this.charge(peer, charge, (costBytes += bytes.length));
        draft.write(bytes);
      },
      keep: (names) => (charge.name = draft.keep(names)),
      discard: () => {
        draft.discard();
        if (charge.name === undefined) this.limit.delete(charge);
      },
    };
  }

  private charge(peer: string, charge: Charge, costBytes: number): void {
    const { limit, folder } = this;
    if (limit.take(peer, charge, costBytes)) return;
    for (const each of limit.heldBy(peer))
      if (each.name !== undefined && folder.sizeOf(each.name) === undefined) limit.delete(each);
    if (limit.take(peer, charge, costBytes)) return;
    throw new Error(`${peer} has used its ${this.shareBytes} bytes, which are half the storeLimit`);
  }
}
