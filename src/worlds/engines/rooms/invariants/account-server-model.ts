import type { EvictionNote } from '../notes.js';
import type { AccountSettings } from '../settings.js';
import { peek, type ClientModel, type Duty } from './client-model.js';
import { LimitModel } from './limit-model.js';
import { ServerModel, type Stored } from './server-model.js';

/** A server whose users sign in. */
export abstract class AccountServerModel<S extends AccountSettings, Q, R> extends ServerModel<
  S,
  Q,
  R
> {
  protected readonly passwords = new Map<string, string>();
  protected readonly accountLimit = new LimitModel<ClientModel<R>>(
    'account',
    this.settings.maxAccounts,
    () => this.passwords.size,
  );
  /** The page keeps a connection's first three accounts for good, or its first one on a small server. */
  private kept = new Set<string>();
  /** The accounts from before the last restart. */
  private readonly restored = new Set<string>();
  /** The same, on a server that may or may not have kept them. */
  private doubtful = new Map<string, string>();

  override stored(): Stored {
    return { passwords: new Map([...this.doubtful, ...this.passwords]), kept: this.kept };
  }

  override mayRestore({ passwords }: Stored): void {
    this.doubtful = new Map(passwords);
  }

  override restore({ passwords, kept }: Stored): void {
    this.kept = new Set(kept);
    for (const name of this.kept) this.accountLimit.keep(name);
    this.doubtful.clear();
    for (const [name, password] of passwords ?? []) {
      this.passwords.set(name, password);
      this.restored.add(name);
    }
  }

  override evict(note: EvictionNote): void {
    if (note.what === 'room') return super.evict(note);
    this.accountLimit.checkEviction(note.name, this.violate);
    this.passwords.delete(note.name);
    this.restored.delete(note.name);
    this.saw('an unused account makes way');
  }

  override depart(client: ClientModel<R>): void {
    super.depart(client);
    for (const name of this.accountLimit.heldBy(client)) {
      const [other] = this.named(name);
      if (other) this.accountLimit.hold(other, name);
      else if (this.isFair && this.kept.has(name)) this.accountLimit.keep(name);
      else this.accountLimit.release(name);
    }
  }

  /** The client has made the account, or signed in to it. */
  protected holdAccount(client: ClientModel<R>, name: string): void {
    const { accountLimit: limit } = this;
    if (limit.heldBy(client).length < (limit.total < 100 ? 1 : 3)) this.kept.add(name);
    limit.hold(client, name);
  }

  protected isDoubtful(name: string): boolean {
    return !this.keepsToPage && this.doubtful.has(name) && !this.passwords.has(name);
  }

  /** The next answer shows whether the server still has an account that it may have lost. */
  protected *learnOf(name: string, isKnown: (reply: R) => boolean): Duty<R> {
    if (!this.isDoubtful(name)) return;
    const reply = yield peek();
    const password = this.doubtful.get(name);
    if (password !== undefined && isKnown(reply)) this.passwords.set(name, password);
    this.doubtful.delete(name);
  }

  /** What a server breaks if it does not know this account's password. */
  protected invariantOf(name: string): string {
    if (!this.restored.has(name)) return 'password';
    this.saw('an account outlives a restart');
    return 'stored';
  }
}
