import type { Host } from '../../../actors/host.js';
import { remember } from '../../engines/recent.js';
import { ServerState } from '../../engines/rooms/server/state.js';
import type { Message } from '../codec/index.js';
import { generateKeys, type KeyPair } from '../codec/rsa.js';
import type { Settings } from '../settings.js';

/** Finding primes holds up every user, so keys are rationed: by connection, and by the second. */
const KEYS_EACH = 10;
const KEYS_A_SECOND = 10;
/** A few more go only to connections that have none yet. */
const FIRST_KEYS_A_SECOND = 12;

/** The server also makes keys. */
export class TextServerState extends ServerState<Message> {
  private readonly madeAtMs: number[] = [];

  constructor(settings: Settings, host: Host) {
    super({ ...settings, lasting: false }, host);
  }

  canMakeKeys(keysMade: number): boolean {
    const rate = keysMade === 0 ? FIRST_KEYS_A_SECOND : KEYS_A_SECOND;
    const sinceMs = this.host.clock.now() - (this.madeAtMs.at(-rate) ?? -Infinity);
    return keysMade < KEYS_EACH && sinceMs >= 1000;
  }

  makeKeys(): KeyPair {
    remember(this.madeAtMs, this.host.clock.now(), FIRST_KEYS_A_SECOND);
    return generateKeys(this.host.secrets);
  }
}
