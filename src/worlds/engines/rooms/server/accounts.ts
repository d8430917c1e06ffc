import { scryptSync, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import type { Host } from '../../../../actors/host.js';
import { SharedLimit } from '../../shared-limit.js';
import { Store } from '../../store.js';
import { MAX_HASH_COST, shareOf, type AccountSettings } from '../settings.js';
import { announceEviction, ServerState, type ClientId, type ServerRules } from './state.js';

/** Hashing holds up every other user, so one connection gets only so much of it. */
export const MAX_ATTEMPTS = 100;

/** Holds the accounts of no connection. Clients are counted from 1. */
const SERVER: ClientId = 0;

/** How many accounts a person may be expected to use on one connection. */
const fewOf = (total: number): number => (total < 100 ? 1 : 3);

const hex = (bytes: number): z.ZodString => z.string().regex(RegExp(`^[\\da-f]{${2 * bytes}}$`));
const account = z.strictObject({
  name: z.string(),
  cost: z.int().min(1).max(MAX_HASH_COST),
  salt: hex(16),
  hash: hex(32),
  /** It may be evicted. */
  spare: z.literal(true).optional(),
});
const record = z.union([account, z.strictObject({ evicted: z.string() })]);

type Account = z.output<typeof account>;

function hashOf(password: string, { salt, cost }: Pick<Account, 'salt' | 'cost'>): Buffer {
  return scryptSync(password, Buffer.from(salt, 'hex'), 32, { N: 2 ** cost });
}

/**
 * Names and their passwords, which are kept salted and hashed. An account counts against the
 * connection that made it or last signed in to it.
 *
 * Whoever loses an account loses the name to a stranger. So the first few that a connection makes or
 * signs in to are kept for good. Any more are spare, and may be evicted once the connection has gone.
 */
export class Accounts {
  private readonly accounts = new Map<string, Account>();
  readonly limit: SharedLimit<ClientId, string>;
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
    const isSpare = this.holdsItsFew(client);
    this.limit.take(client, name);
    const salt = this.host.secrets.bytes(16).toString('hex');
    const cost = this.settings.hashCost;
    const hash = hashOf(password, { salt, cost }).toString('hex');
    this.save({ name, cost, salt, hash, ...(isSpare && { spare: true }) });
  }

  /** The client has signed in to the account. */
  hold(client: ClientId, name: string): void {
    const account = this.accounts.get(name);
    if (account?.spare && !this.holdsItsFew(client)) this.save({ ...account, spare: undefined });
    this.limit.hold(client, name);
  }

  /** No connection holds the account any more. */
  release(name: string): void {
    if (this.accounts.get(name)?.spare) this.limit.release(name);
    else this.limit.hold(SERVER, name);
  }

  verify(name: string, password: string): boolean {
    const kept = this.accounts.get(name);
    return !!kept && timingSafeEqual(Buffer.from(kept.hash, 'hex'), hashOf(password, kept));
  }

  private holdsItsFew(client: ClientId): boolean {
    return this.limit.heldBy(client).length >= fewOf(this.settings.maxAccounts);
  }

  private save(account: Account): void {
    this.accounts.set(account.name, account);
    this.store.append(account);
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
      limit.hold(SERVER, name);
      this.release(name);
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
    this.accounts.hold(client, name);
  }

  override release(client: ClientId): void {
    super.release(client);
    const { limit } = this.accounts;
    for (const name of limit.heldBy(client)) {
      const [other] = this.named(name);
      if (other) limit.hold(other, name);
      else this.accounts.release(name);
    }
  }
}
