import type { Message } from '../../worlds/irc/codec/index.js';
import { irc } from '../../worlds/irc/index.js';
import type { Note } from '../../worlds/irc/notes.js';
import type { Settings } from '../../worlds/irc/settings.js';
import type { WorldModule } from '../world-module.js';
import { botWith } from './behaviours/bot.js';
import { BEHAVIOURS } from './behaviours/index.js';
import { lifecycle } from './behaviours/lifecycle.js';
import { dccChat } from './client/dcc/chat.js';
import { dccReceive, dccSend } from './client/dcc/transfer.js';
import { session } from './client/session.js';
import { player } from './player/index.js';

const behaviours = BEHAVIOURS.map(({ machine }) => machine);

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: irc,
  bots: Object.fromEntries(BEHAVIOURS.map((each) => [each.machine.id, botWith(each)])),
  machines: [session, lifecycle, ...behaviours, dccChat, dccSend, dccReceive],
  player,
};
