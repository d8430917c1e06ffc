export const MAX_NAME_LENGTH = 64;

export const DIRECTIONS = ['N', 'E', 'S', 'W'] as const;
export type Direction = (typeof DIRECTIONS)[number];

export const DIALECTS = ['original', 'later'] as const;
export type Dialect = (typeof DIALECTS)[number];

/** What only the player who has the turn may do. */
export type Action =
  | { type: 'move'; direction: Direction }
  | { type: 'attack'; direction: Direction }
  | { type: 'pickUp' }
  | { type: 'endTurn' };

/** From a client. */
export type Command =
  | Action
  | { type: 'hello'; name: string }
  | { type: 'look' }
  | { type: 'shout'; text: string }
  | { type: 'invalid'; text: string; rule: string };

export interface Hint {
  readonly x: number;
  readonly y: number;
  readonly text: string;
}

/** From the server. HELLO and ENDTURN go both ways, so here they have other names. */
export type Reply =
  | { type: 'helloReply'; name: string }
  | { type: 'lookReply'; rows: readonly string[] }
  | { type: 'renderHint'; hints: readonly Hint[] }
  | { type: 'succeed' }
  | { type: 'fail'; text: string }
  | { type: 'goal'; gold: number }
  | { type: 'startTurn' }
  | { type: 'endOfTurn' }
  | { type: 'change' }
  | { type: 'hitMod'; by: number }
  | { type: 'treasureMod'; by: number }
  | { type: 'message'; text: string }
  | { type: 'from'; name: string }
  | { type: 'win' }
  | { type: 'lose' }
  | { type: 'unknown'; text: string };

/** What the game, or another player, tells a player through its session. */
export type News = Exclude<
  Reply,
  { type: 'helloReply' | 'lookReply' | 'renderHint' | 'goal' | 'unknown' }
>;

export type Message = Command | Reply;

export const ACTIONS = ['move', 'attack', 'pickUp', 'endTurn'] as const;
const COMMANDS = [...ACTIONS, 'hello', 'look', 'shout', 'invalid'];

export function isCommand(message: Message): message is Command {
  return COMMANDS.includes(message.type);
}

export function isAction(message: { type: string }): message is Action {
  return ACTIONS.some((type) => type === message.type);
}
