import { shortIdOf } from '../keys.js';
import { isPartial, type Pid } from '../pid.js';
import { cipherOf, pidHash, type Pids } from './envelope.js';
import type { Ige } from './ige.js';

/** One generation of the connection between two processes: its hash and its two ciphers. */
export class Association implements Pids {
  /** None while the remote pid is partial. */
  readonly hash: bigint | undefined;
  readonly keyId: number;
  readonly writing: Ige;
  readonly reading: Ige;

  constructor(
    readonly key: Buffer,
    readonly local: Pid,
    readonly remote: Pid,
    readonly generation: number,
  ) {
    this.hash = isPartial(remote) ? undefined : pidHash(this);
    this.keyId = shortIdOf(key);
    this.writing = cipherOf(key, this);
    this.reading = cipherOf(key, { local: remote, remote: local, generation });
  }

  with(remote: Pid, generation = this.generation): Association {
    return new Association(this.key, this.local, remote, generation >>> 0);
  }
}
