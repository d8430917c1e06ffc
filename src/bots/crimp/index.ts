import { command, malformed, type Message } from '../../worlds/crimp/codec/index.js';
import { protocol } from '../../worlds/crimp/codec/protocol.js';
import { crimp } from '../../worlds/crimp/index.js';
import type { Settings } from '../../worlds/crimp/settings.js';
import { roomExcesses, selfish, selfishBots } from '../engines/rooms/behaviours/selfish.js';
import { chat, client, joinRooms, roomBot, sequence } from '../engines/rooms/index.js';
import { roomLatecomers } from '../engines/rooms/latecomers.js';
import { reckless, recklessBot } from '../engines/rooms/reckless.js';
import type { WorldModule } from '../world-module.js';
import { drawRequests } from './behaviours.js';
import { player } from './player.js';

const attic = (name: string): string => `${name}-attic`;

const clumsy = sequence('clumsy', {
  listingNoRooms: ({ requests }) => requests.rooms,
  joiningNoRoom: ({ requests, name }) => requests.join(attic(name)),
  creating: ({ name }) => command('CTRM', name, attic(name)),
  creatingTwice: ({ name }) => command('CTRM', name, attic(name)),
  listingEmptyRoom: ({ requests, name }) => requests.members(attic(name)),
  postingFromOutside: ({ requests, name }) => requests.say(attic(name), 'Is this thing on?'),
  joining: ({ requests, name }) => requests.join(attic(name)),
  joiningTwice: ({ requests, name }) => requests.join(attic(name)),
  fetchingNothing: ({ name }) => command('RETV', name, attic(name)),
  sendingNonsense: ({ name }) => malformed(`${name} SING ${attic(name)}`),
  leavingRoom: ({ requests, name }) => requests.leave(attic(name)),
});

// Nothing is pushed, so a flood can only crowd out the posts of others.
const { hog, flooder } = selfishBots(
  protocol,
  roomExcesses(protocol, { room: 'lobby', count: 20, length: 4000 }),
);

export const worldModule: WorldModule<Settings, Message> = {
  world: crimp,
  bots: {
    regular: roomBot(protocol),
    clumsy: roomBot(protocol, 'Earns every error of the protocol', [clumsy]),
    reckless: recklessBot(protocol, drawRequests),
    hog,
    flooder,
  },
  machines: [client, joinRooms, chat, clumsy, reckless, selfish],
  latecomers: roomLatecomers,
  player,
};
