import { messageOf, type Message } from '../../worlds/crp/codec/index.js';
import type { Settings } from '../../worlds/crp/settings.js';
import type { Persona } from '../engines/rooms/client.js';
import type { Cast } from '../engines/rooms/index.js';
import type { Routine } from '../engines/rooms/user.js';
import { smallTalk } from '../engines/small-talk.js';
import { Line, userIdOf } from './client.js';

type CrpCast = Cast<Settings, Message>;

/** A regular keeps inviting until it has this many sessions. */
const SESSIONS = 2;

export function lineOf({ host, config: { settings } }: CrpCast): Line {
  return new Line(userIdOf({ name: host.name, settings }), settings.password?.reveal());
}

/** Answers every invitation the same way, and signs out at the end. */
function answering(
  { me }: CrpCast,
  line: Line,
  status: 'Accepted' | 'Refused',
  routine: Routine<Message>,
): Persona<Message> {
  return {
    routine,
    goodbye: () => [line.account('QUIT')],
    react(reply) {
      line.follow(reply);
      if (reply.type === 'INVT') me.queue(line.respond(reply.source, status));
    },
  };
}

export function regular(cast: CrpCast): Persona<Message> {
  const { me, host, config } = cast;
  const { random } = host;
  const line = lineOf(cast);
  const remark = smallTalk(random);
  function* routine(): Routine<Message> {
    yield line.account('REG');
    yield line.account('SIGN');
    for (let count = 0; count < config.settings.remarks; count++) {
      const someone = random.pick(config.roster);
      const id = userIdOf(someone);
      const isNew = id !== line.user && [...me.rooms].every((each) => line.partnerIn(each) !== id);
      if (someone.bot && isNew && me.rooms.size < SESSIONS) yield line.invite(id, 'I have news');
      // With nobody to talk to, it waits for an invitation.
      if (me.rooms.size === 0) yield [];
      if (me.rooms.size > 0) yield line.within(random.pick([...me.rooms]), 'TXT', remark());
    }
    // QUIT closes the others.
    const [first] = me.rooms;
    if (first) yield line.within(first, 'CLOSE');
  }
  return answering(cast, line, 'Accepted', routine());
}

export function hermit(cast: CrpCast): Persona<Message> {
  const line = lineOf(cast);
  function* routine(): Routine<Message> {
    yield line.account('REG');
    yield line.account('SIGN');
    for (let count = 0; count < cast.config.settings.remarks; count++) yield [];
  }
  return answering(cast, line, 'Refused', routine());
}

export function clumsy(cast: CrpCast): Persona<Message> {
  const line = lineOf(cast);
  const offline = new Line(`z${line.user.slice(-9)}`);
  function* routine(): Routine<Message> {
    yield new Line('x').account('REG');
    yield offline.account('REG');
    yield line.account('REG');
    yield line.account('SIGN');
    yield line.invite('nobody');
    yield line.invite(offline.user);
    yield offline.invite(line.user, 'I am somebody else');
    yield line.within('S99999', 'TXT', 'Is this thing on?');
    yield messageOf('malformed', { body: 'HELLO' });
  }
  return answering(cast, line, 'Accepted', routine());
}
