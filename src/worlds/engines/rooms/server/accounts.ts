import { scryptSync, timingSafeEqual } from 'node:crypto';
import type { Host } from '../../../../actors/host.js';
import type { AccountSettings } from '../settings.js';

/** Hashing holds up every other user, so one connection gets only so much of it. */
export const MAX_ATTEMPTS = 100;

/** Names and their passwords, which are kept salted and hashed. */
export class Accounts {
  private readonly hashes = new Map<string, { salt: Buffer; hash: Buffer }>();

  constructor(
    private readonly secrets: Host['secrets'],
    private readonly settings: AccountSettings,
  ) {}

  get isFull(): boolean {
    return this.hashes.size >= this.settings.maxAccounts;
  }

  has(name: string): boolean {
    return this.hashes.has(name);
  }

  register(name: string, password: string): void {
    const salt = this.secrets.bytes(16);
    this.hashes.set(name, { salt, hash: this.hash(password, salt) });
  }

  verify(name: string, password: string): boolean {
    const kept = this.hashes.get(name);
    return kept !== undefined && timingSafeEqual(kept.hash, this.hash(password, kept.salt));
  }

  private hash(password: string, salt: Buffer): Buffer {
    return scryptSync(password, salt, 32, { N: 2 ** this.settings.hashCost });
  }
}
