import type { Message } from '../../worlds/crp/codec/index.js';
import { protocol } from '../../worlds/crp/codec/protocol.js';
import { chatPlayer } from '../engines/rooms/player.js';
import type { Routine } from '../engines/rooms/user.js';
import { lineOf } from './behaviours.js';
import { userIdOf } from './client.js';

export const player = chatPlayer(
  'crp-lounge',
  protocol,
  (cast, { board, send, inRoom, choose }) => {
    const { me, config } = cast;
    const line = lineOf(cast);
    const hint = (text: string): void => board.write({ text, tone: 'info' });
    let inviter = '';
    const respond =
      (status: 'Accepted' | 'Refused') =>
      (user = inviter) =>
        user ? send(line.respond(user, status)) : 'nobody has invited you';
    function* routine(): Routine<Message> {
      yield line.account('REG');
      yield line.account('SIGN');
      // The protocol has no list of users, but in a local game they are known.
      const others = config.roster.filter(({ bot }) => bot).map(userIdOf);
      const ids = [...new Set(others)].filter((id) => id !== line.user).slice(0, 10);
      hint(`/invite ${ids.join(' or ') || 'USER'}`);
    }
    return {
      routine: routine(),
      goodbye: () => [line.account('QUIT')],
      react(reply) {
        line.follow(reply);
        if (reply.type === 'RSP' && reply.session)
          hint(`${reply.session} is with ${line.partnerIn(reply.session)}`);
        if (reply.type !== 'INVT') return;
        inviter = reply.source;
        hint('/accept or /refuse');
      },
      commands: {
        'say TEXT': (text) => inRoom((session) => line.within(session, 'TXT', text)),
        'invite USER [TEXT]': (user, reason) => send(line.invite(user, reason)),
        'accept [USER]': respond('Accepted'),
        'refuse [USER]': respond('Refused'),
        'with USER': (user) => {
          const session = [...me.rooms].find((each) => line.partnerIn(each) === user);
          return session ? choose(session) : `you have no session with ${user}`;
        },
        close: () => inRoom((session) => line.within(session, 'CLOSE')),
      },
    };
  },
);
