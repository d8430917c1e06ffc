import { isSame } from '../../rules/index.js';
import { operatorsOf } from '../../settings.js';
import { changeUserModes } from '../changes.js';
import { drop, dropAll, kill } from '../departures.js';
import type { Reply } from '../numerics.js';
import { isPassword } from '../passwords.js';
import type { User } from '../records.js';
import { forServers, type Origin, type ServerState } from '../state.js';
import type { Handlers } from './handler.js';

export function wallops(state: ServerState, origin: Origin, text: string): void {
  state.toLocals(state.withMode.w, origin, 'WALLOPS', text);
  state.toServers(origin, 'WALLOPS', text);
}

function oper(state: ServerState, user: User, [name, password]: readonly string[]): Reply {
  const accounts = operatorsOf(state.settings);
  if (accounts.length === 0) return ['NOOPERHOST'];
  if (
    !accounts.some((account) => isPassword(password, account.password) && account.name === name)
  ) {
    state.report(`${user.nick} failed to become an operator`);
    return ['PASSWDMISMATCH'];
  }
  state.report(`${user.nick} is an operator`);
  changeUserModes(state, user, [{ on: true, letter: 'o' }]);
  return ['YOUREOPER'];
}

/** The request travels to the server that holds the link, and that one announces the split. */
function squit(
  state: ServerState,
  user: User,
  [name = '', comment = user.nick]: readonly string[],
): Reply | void {
  const server = state.registry.server(name);
  if (!server?.route || server.route === user.route) return ['NOSUCHSERVER', name];
  if (server.uplink !== state.me)
    return server.route.send(forServers(user, 'SQUIT', server.name, comment));
  server.route.send(forServers(state.me, 'SQUIT', server.name, comment));
  drop(state, server.route, comment);
}

/** Only servers in the settings are dialled, so an operator cannot point the password elsewhere. */
function connect(
  state: ServerState,
  user: User,
  [name = '', digits = '']: readonly string[],
): Reply | void {
  const address = state.linkRules.find((rule) => rule.address && isSame(rule.mask, name))?.address;
  if (!address || !state.settings.linkPassword) return ['NOSUCHSERVER', name];
  if (state.registry.server(name))
    return state.toUser(user, state.me, 'NOTICE', user.nick, `*** ${name} is already linked`);
  const port = /^\d+$/.test(digits) && Number(digits) < 65_536 ? Number(digits) : 0;
  wallops(state, state.me, `CONNECT ${name} from ${user.nick}`);
  state.connect$.next({ host: address.host, port: port || address.port });
}

export const operatorCommands: Handlers = {
  OPER: { needs: 2, run: oper },
  SQUIT: { needs: 1, forOperators: true, remote: true, run: squit },
  CONNECT: { needs: 1, forOperators: true, remote: true, serverAt: () => 2, run: connect },
  WALLOPS: {
    needs: 1,
    forOperators: true,
    run: (state, user, [text = '']) => wallops(state, user, text),
  },
  KILL: {
    needs: 2,
    forOperators: true,
    run(state, user, [nick = '', comment]) {
      if (state.registry.server(nick)) return ['CANTKILLSERVER'];
      const victim = state.registry.chase(nick);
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
      state.registry.history.length = 0;
      state.usage.clear();
      state.startedUnixMs = state.host.unixMs();
    },
  },
};
