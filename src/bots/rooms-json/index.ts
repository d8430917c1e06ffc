import { send } from '../../actors/effects.js';
import { fromUser, malformed, RMS, type Message } from '../../worlds/rooms-json/codec/index.js';
import { protocol } from '../../worlds/rooms-json/codec/protocol.js';
import { roomsJson } from '../../worlds/rooms-json/index.js';
import type { Settings } from '../../worlds/rooms-json/settings.js';
import { roomExcesses, selfish, selfishBots } from '../engines/rooms/behaviours/selfish.js';
import { chat, client, joinRooms, roomBot, sequence, signIn } from '../engines/rooms/index.js';
import { roomLatecomers } from '../engines/rooms/latecomers.js';
import { reckless, recklessBot } from '../engines/rooms/reckless.js';
import { remark } from '../engines/small-talk.js';
import type { WorldModule } from '../world-module.js';
import { drawRequests } from './behaviours.js';
import { player } from './player.js';

const cry = chat.provide({
  actions: {
    speak: send(({ context: { requests, rooms, random, count } }) =>
      requests.say(rooms.join('#'), remark(random, count)),
    ),
  },
});

const clumsy = sequence('clumsy', {
  creatingBadName: ({ name }) => fromUser('create', name, 'two words'),
  joiningNoRoom: ({ requests }) => requests.join('nowhere'),
  leavingNoRoom: ({ requests }) => requests.leave('nowhere'),
  listingNoRoom: ({ requests }) => requests.members('nowhere'),
  sendingFromOutside: ({ requests, lobby }) =>
    requests.say(`nowhere#${lobby}`, 'Is this thing on? {"}'),
  writingToNobody: ({ name }) => fromUser('private', name, `nobody${RMS}Hello?`),
  sendingNonsense: () => malformed('{"status":3}'),
  listingRooms: ({ requests }) => requests.rooms,
});

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsJson,
  bots: {
    regular: roomBot(protocol),
    crier: roomBot(protocol, 'Says everything in all of its rooms at once', [joinRooms, cry]),
    clumsy: roomBot(protocol, 'Earns every error of the protocol', [clumsy]),
    reckless: recklessBot(protocol, drawRequests),
    ...selfishBots(protocol, roomExcesses(protocol, { room: 'cellar', count: 1200, length: 1000 })),
  },
  machines: [client, signIn, joinRooms, chat, clumsy, reckless, selfish],
  latecomers: roomLatecomers,
  player,
};
