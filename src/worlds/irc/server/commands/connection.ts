import { rename } from '../changes.js';
import { drop } from '../departures.js';
import { negotiate, nickRefusal, probeHolder } from '../registration.js';
import { isLocal, pong } from '../state.js';
import type { Handler, Handlers } from './handler.js';

const again: Handler = { run: () => ['ALREADYREGISTRED'] };

export const connectionCommands: Handlers = {
  PASS: again,
  USER: again,
  SERVER: again,
  CAP: { run: (state, user, params) => negotiate(state, user.route, params) },
  NICK: {
    run(state, user, [nick = '']) {
      const refusal = nickRefusal(state, nick, user);
      if (refusal) probeHolder(state, nick);
      else if (nick !== user.nick) rename(state, user, nick);
      return refusal;
    },
  },
  QUIT: {
    // A reason that names two servers would pass for a netsplit.
    run(state, { nick, route }, [reason = nick]) {
      drop(state, route, reason.replace(/^[^ .]+\.[^ ]+ [^ .]+\.[^ ]+$/, 'Quit: $&'));
    },
  },
  PING: {
    remote: true,
    serverAt: () => 1,
    run(state, user, [token]) {
      if (!token) return ['NOORIGIN'];
      // From afar, only the asker's name can lead the answer back.
      user.route.send(pong(state, isLocal(user) ? token : user.nick));
    },
  },
  PONG: { run: (_, __, [origin]) => (origin ? undefined : ['NOORIGIN']) },
  ERROR: { run: (state, user) => state.blame(user.route, 'only servers send ERROR') },
};
