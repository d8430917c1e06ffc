/** How long a network may take to agree on its routes after a change. */
export interface Settling {
  /** Until every node knows its true neighbours, and has heard from each. */
  readonly noticeMs: number;
  /** For news to travel one hop. */
  readonly roundMs: number;
}

/** The figures of a protocol. It shares no constant with the nodes that it judges. */
export interface Spec {
  /** The first distance that means "unreachable". */
  readonly infinity: number;
  /** A node that has heard of more nodes than this may ignore some. */
  readonly capacity: number;
  /** The TTL that a packet starts with, and the lowest that it may be sent with. */
  readonly ttl: { readonly first: number; readonly last: number };
  /** The time between the signs of life that a neighbour gets. */
  readonly beatMs: number;
  /** A silent neighbour is dropped no sooner, and no later, than this. */
  readonly silence: { readonly leastMs: number; readonly mostMs: number };
  /** A route that is missing from a table is withdrawn. */
  readonly isTableWhole: boolean;
  /** A table has its sender in it, at distance 0. */
  readonly listsItself: boolean;
  /** The oldest that a table is when it has been sent, if nothing holds it up. */
  readonly tableAgeMs: number;
  /** A sender may give up when an answer takes longer. */
  readonly answerMs: number;
  /** A post for which nothing has been sent for this long has been given up. */
  readonly giveUpMs: number;
  /** The most bytes that can be ahead of a packet on a link. */
  readonly burstBytes: number;
  /** Each message waits for a connection of its own. */
  readonly dials?: boolean;
  /** No datagram shows what a user wrote. */
  readonly isEncrypted?: boolean;
  /** `transitMs` is the longest that a packet takes over one link. */
  settling(transitMs: number, nodes: number): Settling;
}

export interface Specs {
  /** What any program is held to. */
  readonly open: Spec;
  /** A node that writes notes is also held to the choices on its world's page. */
  readonly chosen: Spec;
}

/** One line of a routing table, as it was sent. */
export interface Advert {
  readonly to: string;
  readonly distance: number;
}

/** A packet that is routed from its source to its destination. */
export interface Hop {
  readonly source: string;
  readonly destination: string;
  readonly ttl: number;
  /** Tells it from other packets between the same two nodes. */
  readonly name: string;
  /** All else that a relay must leave as it is. */
  readonly content: string;
}

export function dotted(ip: number): string {
  return `${ip >>> 24}.${(ip >>> 16) & 255}.${(ip >>> 8) & 255}.${ip & 255}`;
}
