import { messageOf, type Message } from '../../worlds/rooms-binary/codec/index.js';
import { login, protocol } from '../../worlds/rooms-binary/codec/protocol.js';
import { roomsBinary } from '../../worlds/rooms-binary/index.js';
import type { Settings } from '../../worlds/rooms-binary/settings.js';
import { roomExcesses, selfish, selfishBots } from '../engines/rooms/behaviours/selfish.js';
import { chat, client, joinRooms, roomBot, sequence, signIn } from '../engines/rooms/index.js';
import { roomLatecomers } from '../engines/rooms/latecomers.js';
import { reckless, recklessBot } from '../engines/rooms/reckless.js';
import type { WorldModule } from '../world-module.js';
import { drawRequests } from './behaviours.js';
import { player } from './player.js';

const clumsy = sequence('clumsy', {
  listingNoChannels: ({ requests }) => requests.rooms,
  forgettingPassword: ({ name }) => login(name, 'forgotten'),
  leavingNoChannel: ({ requests }) => requests.leave('nowhere'),
  joining: ({ requests }) => requests.join('attic'),
  joiningTwice: ({ requests }) => requests.join('attic'),
  posingAsAnother: ({ requests }) => ({
    ...requests.say('attic', 'I am somebody else'),
    user: 'somebody',
  }),
  listingNoChannel: ({ requests }) => requests.members('nowhere'),
  leavingChannel: ({ requests }) => requests.leave('attic'),
  chattingFromOutside: ({ requests }) => requests.say('attic', 'Is this thing on?'),
  listingFromOutside: ({ requests }) => requests.members('attic'),
  sendingNonsense: () => messageOf('malformed'),
});

const inChannels = roomExcesses(protocol, { room: 'cellar', count: 4400, length: 20 });
/** A hog makes an account for each channel. */
const excesses = {
  ...inChannels,
  grab: (name: string, n: number) => [login(`${name}n${n}`), ...inChannels.grab(`${name}n${n}`, 0)],
};

export const worldModule: WorldModule<Settings, Message> = {
  world: roomsBinary,
  bots: {
    regular: roomBot(protocol),
    clumsy: roomBot(protocol, 'Earns every error that needs no full server', [clumsy]),
    reckless: recklessBot(protocol, drawRequests),
    ...selfishBots(protocol, excesses),
  },
  machines: [client, signIn, joinRooms, chat, clumsy, reckless, selfish],
  latecomers: roomLatecomers,
  player,
};
