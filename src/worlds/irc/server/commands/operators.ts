import { isSame } from '../../rules/index.js';
import { operatorsOf } from '../../settings.js';
import { changeUserModes, wallops } from '../changes.js';
import { drop, dropAll, kill } from '../departures.js';
import { History } from '../history.js';
import { isPassword } from '../registration.js';
import { forServers } from '../state.js';
import type { Handlers } from './handler.js';

export const operatorCommands: Handlers = {
  OPER: {
    needs: 2,
    run(state, user, [name, password]) {
      const accounts = operatorsOf(state.settings);
      if (accounts.length === 0) return ['NOOPERHOST'];
      if (!accounts.some((each) => isPassword(password, each.password) && each.name === name)) {
        state.report(`${user.nick} failed to become an operator`);
        return ['PASSWDMISMATCH'];
      }
      state.report(`${user.nick} is an operator`);
      changeUserModes(state, user, [{ on: true, letter: 'o' }]);
      return ['YOUREOPER'];
    },
  },
  // The request travels to the server that holds the link, and that one announces the split.
  SQUIT: {
    needs: 1,
    forOperators: true,
    remote: true,
    run(state, user, [name = '', comment = user.nick]) {
      const server = state.server(name);
      if (!server?.route || server.route === user.route) return ['NOSUCHSERVER', name];
      if (server.uplink !== state.me)
        return server.route.send(forServers(user, 'SQUIT', server.name, comment));
      server.route.send(forServers(state.me, 'SQUIT', server.name, comment));
      drop(state, server.route, comment);
    },
  },
  // Only servers in the settings are dialled, so an operator cannot point the password elsewhere.
  CONNECT: {
    needs: 1,
    forOperators: true,
    remote: true,
    serverAt: () => 2,
    run(state, user, [name = '', digits = '']) {
      const { address } = state.linkRules.find((to) => to.address && isSame(to.mask, name)) ?? {};
      if (!address || !state.settings.linkPassword) return ['NOSUCHSERVER', name];
      if (state.server(name))
        return state.toUser(user, state.me, 'NOTICE', user.nick, `*** ${name} is already linked`);
      const port = /^\d+$/.test(digits) && Number(digits) < 65_536 ? Number(digits) : 0;
      wallops(state, state.me, `CONNECT ${name} from ${user.nick}`);
      state.connect$.next({ host: address.host, port: port || address.port });
    },
  },
  WALLOPS: {
    needs: 1,
    forOperators: true,
    run: (state, user, [text = '']) => wallops(state, user, text),
  },
  KILL: {
    needs: 2,
    forOperators: true,
    run(state, user, [nick = '', comment]) {
      if (state.server(nick)) return ['CANTKILLSERVER'];
      const victim = state.chase(nick);
      if (!victim) return ['NOSUCHNICK', nick];
      kill(state, victim, user, `${state.me.name}!${user.nick} (${comment})`);
    },
  },
  REHASH: {
    forOperators: true,
    run(state) {
      state.rehash$.next({ type: 'rehash' });
      return ['REHASHING', 'settings'];
    },
  },
  RESTART: {
    forOperators: true,
    run(state, { nick }) {
      state.report(`Restarted by ${nick}`);
      dropAll(state, 'Server restarting');
      state.history = new History();
      state.usage.clear();
      state.startedUnixMs = state.host.unixMs();
    },
  },
};
