import { quoted } from '../../../../actors/printable.js';
import type { Violate } from '../../../checker.js';
import { remember } from '../../recent.js';
import type { ChatMessage } from '../notes.js';

interface Expected {
  readonly message: ChatMessage;
  /** Infinity for a message that may arrive, but need not. */
  sinceMs: number;
}

/** What one sender has for one recipient. */
interface Flow {
  expected: Expected[];
  readonly received: ChatMessage[];
}

/** How many deliveries are remembered, to tell a second copy from a stray. */
const MAX_RECEIVED = 64;

export const isSame = (a: ChatMessage, b: ChatMessage): boolean =>
  a.text === b.text && a.room === b.room;
const isRequired = ({ sinceMs }: Expected): boolean => sinceMs < Infinity;
const show = ({ from, room, text }: ChatMessage): string =>
  `${quoted(text, 60)} from ${from}${room === undefined ? '' : ` in ${room}`}`;

/**
 * Who must receive what. It keeps five invariants: `delivered`, `once`, `in-order` (for each pair
 * of sender and recipient), `intact` and `nobody-else`.
 */
export class DeliveryModel {
  private readonly flows = new Map<string, Map<string, Flow>>();

  constructor(private readonly violate: Violate) {}

  /** From this time on, `to` must receive the message. */
  expect(to: string, message: ChatMessage, nowMs: number): void {
    this.flow(to, message.from).expected.push({ message, sinceMs: nowMs });
  }

  /** `to` may receive the message, as when it was joining or leaving just then. */
  allow(to: string, message: ChatMessage): void {
    this.expect(to, message, Infinity);
  }

  expects(to: string, message: ChatMessage): boolean {
    return this.flow(to, message.from).expected.some((each) => isSame(each.message, message));
  }

  deliver(to: string, message: ChatMessage): void {
    const { expected, received } = this.flow(to, message.from);
    const at = expected.findIndex((each) => isSame(each.message, message));
    if (at >= 0) {
      const passed = expected.splice(0, at + 1).slice(0, at);
      const missed = passed.find(isRequired)?.message;
      if (missed) this.violate('in-order', `${to} got ${show(message)} before ${show(missed)}`);
      remember(received, message, MAX_RECEIVED);
    } else if (received.some((earlier) => isSame(earlier, message))) {
      this.violate('once', `${to} got ${show(message)} again`);
    } else if (expected[0] && expected[0].message.room === message.room) {
      this.violate(
        'intact',
        `${to} got ${show(message)} for ${quoted(expected[0].message.text, 60)}`,
      );
      expected.shift();
    } else {
      this.violate('nobody-else', `${to} got ${show(message)}, which was not for it`);
    }
  }

  /** What `to` expects, from one sender or from all, may still arrive but no longer must. */
  excuse(to: string, from?: string): void {
    for (const [sender, { expected }] of this.flows.get(to) ?? []) {
      if (from === undefined || from === sender)
        for (const each of expected) each.sinceMs = Infinity;
    }
  }

  /** All that was expected before `dueMs`, to one recipient or to all, must have arrived. */
  checkDue(dueMs: number, to?: string): void {
    for (const recipient of to === undefined ? this.flows.keys() : [to]) {
      for (const flow of this.flows.get(recipient)?.values() ?? []) {
        const late = flow.expected.find(({ sinceMs }) => sinceMs < dueMs);
        if (!late) continue;
        this.violate('delivered', `${recipient} never got ${show(late.message)}`);
        flow.expected = flow.expected.filter(({ sinceMs }) => sinceMs >= dueMs);
      }
    }
  }

  /** `to` is gone: it expects nothing, and may receive nothing. */
  forget(to: string): void {
    this.flows.delete(to);
  }

  private flow(to: string, from: string): Flow {
    const senders = this.flows.get(to) ?? new Map<string, Flow>();
    const flow = senders.get(from) ?? { expected: [], received: [] };
    this.flows.set(to, senders.set(from, flow));
    return flow;
  }
}
