import type { Reply } from '../../../worlds/labyrinth/codec.js';

const learn = {
  actions: { type: 'learn', params: ({ event }: { event: Reply }) => event },
} as const;

const TOLD =
  'goal startTurn endOfTurn lookReply succeed fail hitMod treasureMod from message win lose';

/** The transitions of a state that hands what the server tells to the machine's `learn`. */
export const LEARNING = Object.fromEntries(TOLD.split(' ').map((type) => [type, learn]));
