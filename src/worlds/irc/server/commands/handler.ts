import type { Command, Params } from '../../codec/index.js';
import { MAX_TARGETS } from '../../rules/index.js';
import type { Reply, ServerState, User } from '../state.js';

/** Returns the last reply, if it leaves one to be sent. */
export type Run = (state: ServerState, user: User, params: Params) => Reply | void;

/** How a registered user's command is checked and carried out. */
export interface Handler {
  /** The fewest parameters that it takes. */
  readonly needs?: number;
  readonly forOperators?: true;
  /** Which parameter names the server that is to answer, if any does. */
  readonly serverAt?: (params: Params) => number | undefined;
  /** It may come from a user on another server. */
  readonly remote?: true;
  /** The replies that come before `run`, of which there may be too many. */
  readonly rows?: (...args: Parameters<Run>) => Iterable<Reply>;
  readonly run: Run;
}

export type Handlers = Readonly<Record<Command, Handler>>;

/** A query that the parameter at `index` can send to another server. */
export function query(index: number, run: Run): Handler {
  return { remote: true, serverAt: () => index, run };
}

/** Runs `each` for the items of a list such as `#a,#b`, and sends what it returns. */
export function forEachIn(
  state: ServerState,
  user: User,
  list: string,
  each: (item: string, index: number) => Reply | void,
): void {
  for (const [index, item] of list.split(',').entries()) {
    if (index >= MAX_TARGETS) return state.reply(user, 'TOOMANYTARGETS', item);
    const reply = each(item, index);
    if (reply) state.reply(user, ...reply);
  }
}
