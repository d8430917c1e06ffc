import type { Tagged } from '../../../actors/journal.js';
import type { Requests, RoomProtocol } from '../../../worlds/engines/rooms/codec/index.js';
import type { BotSettings } from '../../../worlds/engines/rooms/settings.js';
import type { Bot } from '../../world-module.js';
import { nickname, smallTalk } from '../small-talk.js';
import type { Persona } from './client.js';
import { chatBot, type Cast } from './index.js';
import type { Chatter, Routine } from './user.js';

const TOPICS = ['robots', 'tea', 'mars'];
/** Each this many remarks, a regular looks who is there, and whispers if it can. */
const ROUND = 4;

/** A cast in a world with named rooms. */
export interface RoomCast<S, M extends Tagged> extends Cast<S, M> {
  readonly name: string;
  readonly requests: Requests<M>;
  readonly lobby: string;
}

export function roomCast<S extends BotSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  cast: Cast<S, M>,
): RoomCast<S, M> {
  const name = cast.config.settings.name ?? nickname(cast.host.name, protocol.maxNameLength);
  const requests = protocol.requests(name, cast.config.settings.password?.reveal());
  return { ...cast, name, requests, lobby: `${protocol.roomPrefix}lobby` };
}

/** A bot that says hello, does what its persona says, and says goodbye. */
export function roomBot<S extends BotSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  summary: string,
  personaFor: (cast: RoomCast<S, M>) => Omit<Persona<M>, 'goodbye'>,
): Bot<S> {
  return chatBot(protocol, summary, (plain) => {
    const cast = roomCast(protocol, plain);
    const persona = personaFor(cast);
    function* routine(): Routine<M> {
      yield* cast.requests.hello;
      return yield* persona.routine;
    }
    return { ...persona, routine: routine(), goodbye: () => cast.requests.goodbye };
  });
}

/** Joins a room, and makes it first if it is not there. */
export function* enter<M extends Tagged>(
  me: Chatter<M>,
  requests: Requests<M>,
  room: string,
): Routine<M> {
  yield requests.join(room);
  if (me.rooms.has(room) || !requests.create) return;
  yield requests.create(room);
  if (!me.rooms.has(room)) yield requests.join(room);
}

export function* mingle<S extends BotSettings, M extends Tagged>(
  { me, requests, lobby, host: { random }, config }: RoomCast<S, M>,
  speak = (rooms: string[], text: string): M => requests.say(random.pick(rooms), text),
): Routine<M> {
  const remark = smallTalk(random);
  const topic = lobby.replace('lobby', random.pick(TOPICS));
  yield requests.rooms;
  yield* enter(me, requests, lobby);
  yield* enter(me, requests, topic);
  for (let count = 1; count <= config.settings.remarks; count++) {
    const rooms = [...me.rooms];
    if (rooms.length === 0) return `could enter no room: ${me.lastWord}`;
    const looks = count % ROUND === 0;
    if (looks) yield requests.members(random.pick(rooms));
    yield looks && requests.whisper && me.acquaintances.length > 0
      ? requests.whisper(random.pick(me.acquaintances), remark())
      : speak(rooms, remark());
    if (requests.read) yield requests.read(random.pick(rooms));
  }
  yield requests.leave(topic);
}

export function regular<S extends BotSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
): Bot<S> {
  return roomBot(protocol, 'Joins the lobby and one more room, and makes small talk', (cast) => ({
    routine: mingle(cast),
  }));
}
