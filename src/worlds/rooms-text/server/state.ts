import type { Host } from '../../../actors/host.js';
import { remember } from '../../engines/recent.js';
import { ServerState } from '../../engines/rooms/server/state.js';
import type { Message } from '../codec/index.js';
import { generateKeys, type KeyPair } from '../codec/rsa.js';
import type { Settings } from '../settings.js';

/** Finding primes holds up every user, so keys are rationed: by connection, and by the second. */
export const KEYS_EACH = 10;
const KEYS_A_SECOND = 10;

/** The server also makes keys. */
export class TextServerState extends ServerState<Message> {
  private readonly madeAtMs: number[] = [];

  constructor(
    settings: Settings,
    readonly host: Host,
  ) {
    super({ ...settings, lasting: false });
  }

  get isBusy(): boolean {
    return this.host.clock.now() - (this.madeAtMs.at(-KEYS_A_SECOND) ?? -Infinity) < 1000;
  }

  makeKeys(): KeyPair {
    remember(this.madeAtMs, this.host.clock.now(), KEYS_A_SECOND);
    return generateKeys(this.host.secrets);
  }
}
