import { scryptSync, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import type { Host } from '../../../../actors/host.js';
import { SharedLimit } from '../../shared-limit.js';
import { Store } from '../../store.js';
import { MAX_HASH_COST, shareOf, type AccountSettings } from '../settings.js';
import { announceEviction, ServerState, type ClientId, type ServerRules } from './state.js';

/** Hashing holds up every other user, so one connection gets only so much of it. */
export const MAX_ATTEMPTS = 100;

const hex = (bytes: number): z.ZodString => z.string().regex(RegExp(`^[\\da-f]{${2 * bytes}}$`));
const account = z.strictObject({
  name: z.string(),
  cost: z.int().min(1).max(MAX_HASH_COST),
  salt: hex(16),
  hash: hex(32),
});
const record = z.union([account, z.strictObject({ evicted: z.string() })]);

type Account = z.output<typeof account>;

function hashOf(password: string, { salt, cost }: Pick<Account, 'salt' | 'cost'>): Buffer {
  return scryptSync(password, Buffer.from(salt, 'hex'), 32, { N: 2 ** cost });
}

/**
 * Names and their passwords, which are kept salted and hashed. An account counts against the
 * connection that made it or last signed in to it. Once that has gone, it may be evicted for a new one.
 */
export class Accounts {
  private readonly accounts = new Map<string, Account>();
  /** An account from the store counts against its own name. */
  readonly limit: SharedLimit<ClientId | string, string>;
  private readonly store: Store<z.output<typeof record>>;

  constructor(
    private readonly host: Host,
    private readonly settings: AccountSettings,
    world: string,
  ) {
    const total = settings.maxAccounts;
    const snapshot = (): Account[] => [...this.accounts.values()];
    this.limit = new SharedLimit({ total, share: shareOf(total), evict: (n) => this.evict(n) });
    this.store = new Store(host, { name: `${world}-accounts`, record, snapshot });
    this.restore();
  }

  has(name: string): boolean {
    return this.accounts.has(name);
  }

  register(client: ClientId, name: string, password: string): void {
    this.limit.take(client, name);
    const salt = this.host.secrets.bytes(16).toString('hex');
    const cost = this.settings.hashCost;
    const made = { name, cost, salt, hash: hashOf(password, { salt, cost }).toString('hex') };
    this.accounts.set(name, made);
    this.store.append(made);
  }

  verify(name: string, password: string): boolean {
    const kept = this.accounts.get(name);
    return !!kept && timingSafeEqual(Buffer.from(kept.hash, 'hex'), hashOf(password, kept));
  }

  private evict(name: string): void {
    this.accounts.delete(name);
    this.store.append({ evicted: name });
    announceEviction(this.host, 'account', name);
  }

  private restore(): void {
    const { accounts, store, limit } = this;
    for (const each of store.load()) {
      if ('evicted' in each) accounts.delete(each.evicted);
      else accounts.set(each.name, each);
    }
    if (accounts.size > this.settings.maxAccounts)
      store.refuse(`holds ${accounts.size} accounts, which is more than maxAccounts`);
    for (const name of accounts.keys()) {
      limit.hold(name, name);
      limit.release(name);
    }
  }
}

/** A server whose users sign in. An account that somebody is signed in to is never evicted. */
export class AccountServerState<M> extends ServerState<M> {
  override readonly stores = true;

  constructor(
    rules: ServerRules,
    host: Host,
    readonly accounts: Accounts,
  ) {
    super(rules, host);
  }

  signIn(client: ClientId, name: string): void {
    this.rename(client, name);
    this.accounts.limit.hold(client, name);
  }

  override release(client: ClientId): void {
    super.release(client);
    const { limit } = this.accounts;
    for (const name of limit.heldBy(client)) {
      const [other] = this.named(name);
      if (other) limit.hold(other, name);
      else limit.release(name);
    }
  }
}
