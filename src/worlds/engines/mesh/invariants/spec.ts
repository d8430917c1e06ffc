/** A packet that is routed from its source to its destination. */
export interface Hop {
  readonly source: string;
  readonly destination: string;
  readonly ttl: number;
  /** The same for a packet on each of its hops. */
  readonly key: string;
  /** It carries a user's text or file. */
  readonly isPost: boolean;
}

/** How long a network may take to agree on its routes after a change. */
export interface Settling {
  /** Until every node knows its true neighbours, and has heard from each. */
  readonly noticeMs: number;
  /** For news to travel one hop. */
  readonly roundMs: number;
}

/** What a protocol with the messages `M` promises. It shares no constant with the nodes it judges. */
export interface Spec<M> {
  /** The first distance that means "unreachable". */
  readonly infinity: number;
  /** The TTL that a packet starts with, and the lowest that it may be sent with. */
  readonly ttl: { readonly first: number; readonly last: number };
  /** A sender may give up when an answer takes longer. */
  readonly answerMs: number;
  /** The most bytes that can be ahead of a packet on a link. */
  readonly burstBytes: number;
  hopOf(message: M): Hop | undefined;
  /** `transitMs` is the longest that a packet takes over one link. */
  settling(transitMs: number, nodes: number): Settling;
  /** Routing updates wait while such messages are sent. */
  holdsUpRouting?(message: M): boolean;
  /** No datagram shows what a user wrote. */
  readonly isEncrypted?: boolean;
}
