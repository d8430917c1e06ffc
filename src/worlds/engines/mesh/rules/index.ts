/** What sets one distance-vector protocol apart from another. */
export interface Rules {
  /** The first distance that means "unreachable". */
  readonly infinity: number;
  /** The nodes that a routing table holds, its owner included. */
  readonly capacity: number;
  /** What a neighbour is told of the routes that lead through it: nothing, infinity, or all. */
  readonly horizon: 'split' | 'poison' | 'off';
  /** A route keeps every gateway that is as good as its best. */
  readonly equalCost: boolean;
  /** How long a lost route is still advertised, as infinity. */
  readonly holdMs: number;
  /** The time between calls to a given neighbour that does not answer. */
  readonly callMs: number;
  /** The silence after which a neighbour is dead. */
  readonly deadMs: number;
  readonly heartbeatMs?: number;
  /** The time between periodic updates. */
  readonly periodMs: number;
  /** How long changes are gathered for a triggered update, where there are any. */
  readonly triggerMs?: number;
}
