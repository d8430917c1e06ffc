import { quoted } from '../../../actors/printable.js';
import type { Violate } from '../../world.js';
import { remember } from '../recent.js';

/** Something that one user sends to another. For a file, `text` can be its name and digest. */
export interface Parcel {
  readonly from: string;
  /** Without one, it is private. */
  readonly room?: string | undefined;
  readonly text: string;
}

interface Debt {
  readonly parcel: Parcel;
  /** Infinity for a parcel that may arrive, but need not. */
  sinceMs: number;
}

/** What one sender has for one recipient. */
interface Account {
  debts: Debt[];
  readonly paid: Parcel[];
}

/** How many deliveries are remembered, to tell a second copy from a stray. */
const MAX_PAID = 64;

const same = (a: Parcel, b: Parcel): boolean => a.text === b.text && a.room === b.room;
const isBinding = ({ sinceMs }: Debt): boolean => sinceMs < Infinity;
const show = ({ from, room, text }: Parcel): string =>
  `${quoted(text, 60)} from ${from}${room === undefined ? '' : ` in ${room}`}`;

/**
 * Who must receive what. It keeps five invariants: `delivered`, `once`, `in-order` (for each pair
 * of sender and recipient), `intact` and `nobody-else`.
 */
export class Ledger {
  private readonly accounts = new Map<string, Map<string, Account>>();

  constructor(private readonly violate: Violate) {}

  /** From now on, `to` must receive the parcel. */
  owe(to: string, parcel: Parcel, nowMs: number): void {
    this.account(to, parcel.from).debts.push({ parcel, sinceMs: nowMs });
  }

  /** `to` may receive the parcel, as when it was joining or leaving just then. */
  allow(to: string, parcel: Parcel): void {
    this.owe(to, parcel, Infinity);
  }

  deliver(to: string, parcel: Parcel): void {
    const { debts, paid } = this.account(to, parcel.from);
    const at = debts.findIndex((debt) => same(debt.parcel, parcel));
    if (at >= 0) {
      const passed = debts.splice(0, at + 1).slice(0, at);
      const missed = passed.find(isBinding)?.parcel;
      if (missed) this.violate('in-order', `${to} got ${show(parcel)} before ${show(missed)}`);
      remember(paid, parcel, MAX_PAID);
    } else if (paid.some((earlier) => same(earlier, parcel))) {
      this.violate('once', `${to} got ${show(parcel)} again`);
    } else if (debts[0] && debts[0].parcel.room === parcel.room) {
      this.violate('intact', `${to} got ${show(parcel)} for ${quoted(debts[0].parcel.text, 60)}`);
      debts.shift();
    } else {
      this.violate('nobody-else', `${to} got ${show(parcel)}, which was not for it`);
    }
  }

  /** What `to` is owed, by one sender or by all, may still arrive but no longer must. */
  excuse(to: string, from?: string): void {
    for (const [sender, { debts }] of this.accounts.get(to) ?? []) {
      if (from === undefined || from === sender) for (const debt of debts) debt.sinceMs = Infinity;
    }
  }

  /** All that was owed before `dueMs`, to one recipient or to all, must have arrived. */
  settle(dueMs: number, to?: string): void {
    for (const recipient of to === undefined ? this.accounts.keys() : [to]) {
      for (const account of this.accounts.get(recipient)?.values() ?? []) {
        const late = account.debts.find(({ sinceMs }) => sinceMs < dueMs);
        if (!late) continue;
        this.violate('delivered', `${recipient} never got ${show(late.parcel)}`);
        account.debts = account.debts.filter(({ sinceMs }) => sinceMs >= dueMs);
      }
    }
  }

  /** `to` is gone: it is owed nothing, and may receive nothing. */
  forget(to: string): void {
    this.accounts.delete(to);
  }

  private account(to: string, from: string): Account {
    const senders = this.accounts.get(to) ?? new Map<string, Account>();
    const account = senders.get(from) ?? { debts: [], paid: [] };
    this.accounts.set(to, senders.set(from, account));
    return account;
  }
}
