import type { AnyStateMachine } from 'xstate';
import type { Message } from '../../worlds/rooms-text/codec/index.js';
import { protocol } from '../../worlds/rooms-text/codec/protocol.js';
import { roomsText } from '../../worlds/rooms-text/index.js';
import type { Settings } from '../../worlds/rooms-text/settings.js';
import { roomExcesses, selfish, selfishBots } from '../engines/rooms/behaviours/selfish.js';
import {
  chat,
  client,
  joinRooms,
  roomBehaviour,
  signIn,
  startBot,
} from '../engines/rooms/index.js';
import { roomLatecomers } from '../engines/rooms/latecomers.js';
import { reckless, recklessBot } from '../engines/rooms/reckless.js';
import type { Bot, WorldModule } from '../world-module.js';
import { clumsy, courier, findNick, spy } from './behaviours/index.js';
import { drawRequests } from './behaviours/reckless.js';
import { decryptions, storeFiles } from './client.js';
import { player } from './player/index.js';

/** A bot that finds a free nick, and decrypts and stores what it is sent. */
function textBot(
  summary: string,
  tasksFor: (settings: Settings) => AnyStateMachine[],
): Bot<Settings> {
  return {
    summary,
    start(host, config) {
      const tasks = [findNick, ...tasksFor(config.settings)];
      const behaviour = roomBehaviour(host, config, protocol, tasks);
      const input = { ...behaviour.input, file: config.settings.file };
      const { running, heard$ } = startBot(host, config, protocol, { ...behaviour, input });
      running.receive(decryptions(heard$));
      host.subscribe(storeFiles(heard$, host.files), (text) => host.log(text));
    },
  };
}

const chatInTheClear = chat.provide({ guards: { hasUnusedKey: () => false } });

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsText,
  bots: {
    regular: textBot('Makes small talk, encrypted to those whose key it knows', ({ file }) =>
      file ? [courier] : [joinRooms, chat],
    ),
    spy: textBot('Changes its nick, gets keys, and tells the lobby its public one', () => [
      spy,
      joinRooms,
      chatInTheClear,
    ]),
    courier: textBot('Sends a file to somebody in the lobby', () => [courier]),
    clumsy: textBot('Earns most errors of the protocol', () => [clumsy]),
    reckless: recklessBot(protocol, drawRequests),
    ...selfishBots(protocol, roomExcesses(protocol, { room: '#cellar', count: 2600, length: 480 })),
  },
  machines: [client, signIn, findNick, joinRooms, chat, spy, courier, clumsy, reckless, selfish],
  latecomers: (settings) =>
    settings.file
      ? 'with a file, a regular needs somebody to send it to'
      : roomLatecomers(settings),
  player,
};
