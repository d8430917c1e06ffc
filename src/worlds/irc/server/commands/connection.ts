import { lineFrom } from '../../line.js';
import { rename } from '../changes.js';
import { drop } from '../departures.js';
import { isLocal } from '../ircd.js';
import { negotiate, nickRefusal } from '../registration.js';
import type { Handler, Handlers } from './command.js';

const again: Handler = { run: () => ['ALREADYREGISTRED'] };

export const connectionCommands: Handlers = {
  PASS: again,
  USER: again,
  SERVER: again,
  CAP: { run: (ircd, user, params) => negotiate(ircd, user.route, params) },
  NICK: {
    run(ircd, user, [nick = '']) {
      const refusal = nickRefusal(ircd, nick, user);
      if (!refusal && nick !== user.nick) rename(ircd, user, nick);
      return refusal;
    },
  },
  QUIT: {
    // A reason that names two servers would pass for a netsplit.
    run: (ircd, user, [reason = user.nick]) =>
      drop(
        ircd,
        user.route,
        /^[^ .]+\.[^ ]+ [^ .]+\.[^ ]+$/.test(reason) ? `Quit: ${reason}` : reason,
      ),
  },
  PING: {
    remote: true,
    serverAt: () => 1,
    run({ me }, user, [token]) {
      if (!token) return ['NOORIGIN'];
      // From afar, only the asker's name can lead the answer back.
      user.route.send(lineFrom(me.name, 'PONG', me.name, isLocal(user) ? token : user.nick));
    },
  },
  PONG: { run: (_, __, [origin]) => (origin ? undefined : ['NOORIGIN']) },
  ERROR: { run: (ircd, user) => ircd.blame(user.route, 'only servers send ERROR') },
};
