import { quoted } from '../../../../actors/printable.js';
import type { Violate } from '../../../checker.js';
import { remember } from '../../recent.js';

/** What one host sends to another in one room. */
export interface Route {
  readonly from: string;
  readonly to: string;
  readonly room?: string | undefined;
}

interface Sent {
  readonly text: string;
  hasArrived: boolean;
  /** Its recipient has not taken it, or has since lost its memory. */
  isNew: boolean;
}

const MAX_REMEMBERED = 64;

const keyOf = ({ from, to, room }: Route): string => `${from}\n${to}\n${room}`;

/**
 * Follows each message from the bytes that its sender sent to those that its recipient took for
 * new, where both are in the journal. If the sender has notes, it must send what its user said.
 */
export class DeliveryChecker {
  /** The hosts whose traffic is in the journal. */
  readonly witnesses = new Set<string>();
  private readonly flows = new Map<string, { route: Route; unsent: string[]; sent: Sent[] }>();

  constructor(private readonly violate: Violate) {}

  said(route: Route, text: string): void {
    this.flow(route).unsent.push(text);
  }

  /** A message that was sent but not acknowledged is the next to be sent, on a new link. */
  recalled(route: Route, text: string): void {
    this.flow(route).unsent.unshift(text);
  }

  /** What the user said and was not sent yet never will be. */
  parted(from: string, to?: string): void {
    for (const flow of this.flows.values()) {
      if (flow.route.from === from && flow.route.to === (to ?? flow.route.to)) flow.unsent = [];
    }
  }

  stopped(host: string): void {
    this.parted(host);
    for (const { route, sent } of this.flows.values()) {
      if (route.to === host) for (const each of sent) each.isNew = true;
    }
  }

  /** The whole message has been sent for the first time. */
  sent(route: Route, text: string): void {
    const { unsent, sent } = this.flow(route);
    const said = unsent.shift() ?? text;
    if (said !== text) {
      const invariant = unsent.includes(text) ? 'in-order' : 'intact';
      this.violate(invariant, `${route.from} sent ${quoted(text, 60)} for ${quoted(said, 60)}`);
    }
    remember(sent, { text, hasArrived: false, isNew: true }, MAX_REMEMBERED);
  }

  taken(route: Route, text: string): void {
    if (!this.witnesses.has(route.from)) return;
    const alike = this.flow(route).sent.filter((each) => each.text === text);
    const message = alike.findLast(({ isNew }) => isNew);
    const took = `${route.to} took ${quoted(text, 60)}`;
    if (message) Object.assign(message, { hasArrived: true, isNew: false });
    else if (alike.length > 0) this.violate('once', `${took} from ${route.from} again`);
    else this.violate('intact', `${took}, which ${route.from} never sent`);
  }

  /** The sender has read what it must take for the ACK of its latest message. */
  acknowledged(route: Route): void {
    const message = this.flow(route).sent.at(-1);
    if (!message || message.hasArrived || !this.witnesses.has(route.to)) return;
    const what = `${quoted(message.text, 60)} from ${route.from}`;
    this.violate('delivered', `${route.to} never took ${what}, yet it was acknowledged`);
  }

  private flow(route: Route): { unsent: string[]; sent: Sent[] } {
    const flow = this.flows.get(keyOf(route)) ?? { route, unsent: [], sent: [] };
    this.flows.set(keyOf(route), flow);
    return flow;
  }
}
