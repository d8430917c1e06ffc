import type { Content } from '../../worlds/udp-chat/codec.js';
import { PRIVATE, PUBLIC } from '../../worlds/udp-chat/rules.js';

export const BLUNDERS: Readonly<Record<string, readonly Content[]>> = {
  [PUBLIC]: [
    { type: 'invite', text: 'nobody at all' },
    { type: 'quit' },
    // Everybody, who may be more than a chat holds.
    { type: 'invite' },
  ],
  [PRIVATE]: [{ type: 'message', text: 'Can anybody out there hear me?' }],
};
