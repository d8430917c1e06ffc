import { irc } from '../../worlds/irc/index.js';
import type { Message, Note } from '../../worlds/irc/notes.js';
import type { Settings } from '../../worlds/irc/settings.js';
import type { WorldModule } from '../world-module.js';
import { CHARACTERS } from './characters.js';
import { client } from './client.js';
import { dccChat } from './dcc/chat.js';
import { dccReceive, dccSend } from './dcc/transfer.js';
import { botWith } from './launch.js';
import { player } from './player.js';
import { visit } from './visit.js';

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: irc,
  bots: Object.fromEntries(
    Object.entries(CHARACTERS).map(([name, character]) => [name, botWith(character)]),
  ),
  machines: [visit, client, dccChat, dccSend, dccReceive],
  player,
};
