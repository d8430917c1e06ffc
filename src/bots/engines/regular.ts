import type { Tagged } from '../../actors/journal.js';
import type { Phrases, RoomProtocol } from '../../worlds/engines/rooms/tcp/protocol.js';
import type { ChatterSettings } from '../../worlds/engines/rooms/tcp/settings.js';
import type { Bot } from '../world-module.js';
import type { Chatter, Routine } from './chatter.js';
import type { Persona } from './client.js';
import { chatBot, type Cast } from './launch.js';
import { nickname, smallTalk } from './small-talk.js';

const TOPICS = ['robots', 'tea', 'mars'];
/** Each this many remarks, a regular looks who is there, and whispers if it can. */
const ROUND = 4;

/** A cast in a world with named rooms. */
export interface RoomCast<S, M extends Tagged> extends Cast<S, M> {
  readonly name: string;
  readonly says: Phrases<M>;
  readonly lobby: string;
}

export function roomCast<S extends ChatterSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  cast: Cast<S, M>,
): RoomCast<S, M> {
  const name = cast.config.settings.name ?? nickname(cast.host.name, protocol.maxNameLength);
  const says = protocol.phrases(name, cast.config.settings.password?.reveal());
  return { ...cast, name, says, lobby: `${protocol.roomPrefix}lobby` };
}

/** A bot that says hello, does what its persona says, and says goodbye. */
export function roomBot<S extends ChatterSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
  summary: string,
  personaFor: (cast: RoomCast<S, M>) => Omit<Persona<M>, 'goodbye'>,
): Bot<S> {
  return chatBot(protocol, summary, (plain) => {
    const cast = roomCast(protocol, plain);
    const persona = personaFor(cast);
    function* routine(): Routine<M> {
      yield* cast.says.hello;
      return yield* persona.routine;
    }
    return { ...persona, routine: routine(), goodbye: () => cast.says.goodbye };
  });
}

/** Joins a room, and makes it first if it is not there. */
export function* enter<M extends Tagged>(
  me: Chatter<M>,
  says: Phrases<M>,
  room: string,
): Routine<M> {
  yield says.join(room);
  if (me.rooms.has(room) || !says.create) return;
  yield says.create(room);
  if (!me.rooms.has(room)) yield says.join(room);
}

export function* mingle<S extends ChatterSettings, M extends Tagged>(
  { me, says, lobby, host: { random }, config }: RoomCast<S, M>,
  speak = (rooms: string[], text: string): M => says.say(random.pick(rooms), text),
): Routine<M> {
  const remark = smallTalk(random);
  const topic = lobby.replace('lobby', random.pick(TOPICS));
  yield says.rooms;
  yield* enter(me, says, lobby);
  yield* enter(me, says, topic);
  for (let count = 1; count <= config.settings.remarks; count++) {
    const rooms = [...me.rooms];
    if (rooms.length === 0) return `could enter no room: ${me.lastWord}`;
    const looks = count % ROUND === 0;
    if (looks) yield says.members(random.pick(rooms));
    yield looks && says.whisper && me.acquaintances.length > 0
      ? says.whisper(random.pick(me.acquaintances), remark())
      : speak(rooms, remark());
    if (says.read) yield says.read(random.pick(rooms));
  }
  yield says.leave(topic);
}

export function regular<S extends ChatterSettings, M extends Tagged>(
  protocol: RoomProtocol<S, M>,
): Bot<S> {
  return roomBot(protocol, 'Joins the lobby and one more room, and makes small talk', (cast) => ({
    routine: mingle(cast),
  }));
}
