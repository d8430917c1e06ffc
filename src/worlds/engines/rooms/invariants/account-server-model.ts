import type { EvictionNote } from '../notes.js';
import type { AccountSettings } from '../settings.js';
import type { ClientModel } from './client-model.js';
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
  /** The accounts from before the last restart. */
  private readonly restored = new Set<string>();

  override stored(): Stored {
    return { passwords: this.passwords };
  }

  override restore({ passwords }: Stored): void {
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
      else this.accountLimit.release(name);
    }
  }

  /** What a server breaks if it does not know this account's password. */
  protected invariantOf(name: string): string {
    if (!this.restored.has(name)) return 'password';
    this.saw('an account outlives a restart');
    return 'stored';
  }
}
