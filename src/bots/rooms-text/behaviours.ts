import { linesOf } from '../../worlds/rooms-text/codec/files.js';
import { command, malformed, type Message } from '../../worlds/rooms-text/codec/index.js';
import { protocol, typed } from '../../worlds/rooms-text/codec/protocol.js';
import { MAX_NICK } from '../../worlds/rooms-text/codec/replies.js';
import type { Settings } from '../../worlds/rooms-text/settings.js';
import { mingle, roomBot, type RoomCast } from '../engines/rooms/behaviours.js';
import type { Routine } from '../engines/rooms/user.js';
import type { Bot } from '../world-module.js';
import { MY_KEY, Satchel } from './client.js';

type Cast = RoomCast<Settings, Message>;

const NICK_TRIES = 3;
/** How often a courier looks for somebody to send to. */
const LOOKS = 10;

/** A bot that finds a free nick, and decrypts and stores what it is sent. */
export function textBot(
  summary: string,
  routineFor: (cast: Cast, satchel: Satchel) => Routine<Message>,
): Bot<Settings> {
  return roomBot(protocol, summary, (cast) => {
    const { me, name, host } = cast;
    const satchel = new Satchel(me, host);
    function* routine(): Routine<Message> {
      for (let tries = 0; tries < NICK_TRIES && !me.name && me.counts.refused > tries; tries++) {
        yield typed('NICK', [name.slice(0, MAX_NICK - 3) + host.random.int(100, 999)]);
      }
      return yield* routineFor(cast, satchel);
    }
    return { routine: routine(), react: satchel.react };
  });
}

/** Sends one secret to each user whose key it learns. Given a file, it is a courier instead. */
export function* regular(cast: Cast, satchel: Satchel): Routine<Message> {
  if (cast.config.settings.file) return yield* courier(cast);
  const { requests, host } = cast;
  return yield* mingle(cast, (rooms, text) => {
    const [known] = satchel.keys;
    if (!known) return requests.say(host.random.pick(rooms), text);
    satchel.keys.delete(known[0]);
    return command('SECURE', known, text);
  });
}

export function* spy(cast: Cast, satchel: Satchel): Routine<Message> {
  const { requests, lobby, name } = cast;
  yield command('KEYGEN');
  yield typed('NICK', [`x${name.slice(1 - MAX_NICK)}`]);
  yield requests.join(lobby);
  yield command('LIST', [lobby]);
  if (satchel.publicKey) yield requests.say(lobby, MY_KEY + satchel.publicKey);
  return yield* mingle(cast);
}

export function* courier({ me, requests, lobby, name, host, config }: Cast): Routine<Message> {
  const file = config.settings.file ?? { name: `${name}.bin`, bytes: host.random.bytes(2000) };
  yield requests.join(lobby);
  for (let looks = 0; looks < LOOKS && me.acquaintances.length === 0; looks++)
    yield requests.members(lobby);
  if (me.acquaintances.length === 0) return `found nobody in ${lobby} to send ${file.name} to`;
  const { refused } = me.counts;
  yield linesOf(host.random.pick(me.acquaintances), file);
  // FILE has no answer but an error, which would come before this one's.
  yield requests.rooms;
  return me.counts.refused > refused ? `could not send ${file.name}: ${me.lastWord}` : undefined;
}

export function* clumsy({ requests, lobby, name }: Cast): Routine<Message> {
  yield command('NICK');
  yield requests.hello;
  yield command('NICK', ['no-dashes']);
  yield command('NICK', ['muchtoolonganick']);
  yield command('JOIN');
  yield requests.join('nohash');
  yield requests.join('#'.padEnd(256, 'o'));
  yield requests.leave(lobby);
  yield requests.say(lobby, 'Is this thing on?');
  yield requests.say(lobby, '');
  yield command('WHISPER', ['nobody'], 'Hello?');
  yield typed('WHISPER', [name], 'Hello, me');
  yield command('DECRYPT', ['nokey']);
  yield command('DECRYPT', ['nokey'], 'nonsense');
  yield command('CLEAR');
  yield malformed('DANCE');
}
