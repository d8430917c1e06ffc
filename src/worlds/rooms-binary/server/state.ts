import type { Host } from '../../../actors/host.js';
import { Accounts } from '../../engines/rooms/server/accounts.js';
import { ServerState } from '../../engines/rooms/server/state.js';
import type { Message } from '../codec/index.js';
import type { Settings } from '../settings.js';

export class BinaryServerState extends ServerState<Message> {
  readonly accounts: Accounts;

  constructor(settings: Settings, host: Host) {
    super({ ...settings, lasting: true });
    this.accounts = new Accounts(host.secrets, settings);
  }
}
