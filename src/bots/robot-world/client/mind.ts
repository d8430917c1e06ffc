import type { Action, Launch, Response } from '../../../worlds/robot-world/codec/messages.js';
import type { Memory } from '../../../worlds/robot-world/rules/memory.js';

/** Whoever gives a robot its orders: a bundled bot, a user's strategy or a person. */
export interface Mind {
  readonly launch: Launch;
  /** It gives up on a server that does not support these commands. */
  readonly needs?: readonly Action['type'][];
  /** Asked after each look. With no order, the robot pauses. */
  decide(memory: Memory): Action | undefined;
  /** How long to pause between an action and the next look. */
  pauseMs(last: Action | undefined): number;
  /** Is shown each message before the memory is, with the order that it answers. */
  hear?(response: Response, order: Action | undefined): void;
}
