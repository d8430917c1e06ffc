import type { Host } from '../../actors/host.js';
import { Accounts } from '../engines/rooms/tcp/accounts.js';
import { Hall } from '../engines/rooms/tcp/hall.js';
import type { Message } from './codec.js';
import type { Settings } from './settings.js';

export class Channels extends Hall<Message> {
  readonly accounts: Accounts;

  constructor(settings: Settings, host: Host) {
    super({ ...settings, lasting: true });
    this.accounts = new Accounts(host.secrets, settings);
  }
}
