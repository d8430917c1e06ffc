import type { Message } from '../../worlds/irc/codec/index.js';
import { irc } from '../../worlds/irc/index.js';
import type { Note } from '../../worlds/irc/notes.js';
import { matcher } from '../../worlds/irc/rules/index.js';
import type { Settings } from '../../worlds/irc/settings.js';
import type { Latecomers, WorldModule } from '../world-module.js';
import { botWith } from './behaviours/bot.js';
import { hog, hogBot } from './behaviours/hog.js';
import { BEHAVIOURS } from './behaviours/index.js';
import { lifecycle } from './behaviours/lifecycle.js';
import { blunderer, newcomer, scriptedBot } from './behaviours/scripted.js';
import { dccChat } from './client/dcc/chat.js';
import { dccReceive, dccSend } from './client/dcc/transfer.js';
import { session } from './client/session.js';
import { player } from './player/index.js';

const behaviours = BEHAVIOURS.map(({ machine }) => machine);

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: irc,
  bots: {
    ...Object.fromEntries(BEHAVIOURS.map((each) => [each.machine.id, botWith(each)])),
    newcomer: scriptedBot(
      newcomer,
      'Registers, founds a channel, sends itself a message, and leaves',
    ),
    blunderer: scriptedBot(
      blunderer,
      'Sends broken lines before and after it registers, if it does',
    ),
    hog: hogBot,
  },
  machines: [
    session,
    lifecycle,
    ...behaviours,
    newcomer,
    blunderer,
    hog,
    dccChat,
    dccSend,
    dccReceive,
  ],
  latecomers,
  player,
};

/** One for each server, once a dead link has been found out and dialled again. */
function latecomers({ servers, ping, reconnect, banned }: Settings): Latecomers | string {
  if (banned.some((mask) => matcher(mask.replace(/@.*/, ''))('latecomer-1')))
    return 'a mask in banned may keep them out';
  const afterMs = servers > 1 ? 2 * (ping + reconnect) + 4000 : 0;
  return {
    bots: Array.from({ length: servers }, () => ({ bot: 'newcomer' })),
    afterMs,
    withinMs: 5000,
  };
}
