import { isSame } from '../../names.js';
import { operatorsOf } from '../../settings.js';
import { changeUserModes } from '../changes.js';
import { drop, dropAll, kill } from '../departures.js';
import { forServers, type Ircd, type Origin } from '../ircd.js';
import type { Reply } from '../numerics.js';
import { isPassword } from '../passwords.js';
import type { User } from '../registry.js';
import type { Handlers } from './command.js';

export function wallops(ircd: Ircd, origin: Origin, text: string): void {
  ircd.toLocals(ircd.withMode.w, origin, 'WALLOPS', text);
  ircd.toServers(origin, 'WALLOPS', text);
}

function oper(ircd: Ircd, user: User, [name, password]: readonly string[]): Reply {
  const accounts = operatorsOf(ircd.settings);
  if (accounts.length === 0) return ['NOOPERHOST'];
  if (
    !accounts.some((account) => isPassword(password, account.password) && account.name === name)
  ) {
    ircd.report(`${user.nick} failed to become an operator`);
    return ['PASSWDMISMATCH'];
  }
  ircd.report(`${user.nick} is an operator`);
  changeUserModes(ircd, user, [{ on: true, letter: 'o' }]);
  return ['YOUREOPER'];
}

/** The request travels to the server that holds the link, and that one announces the split. */
function squit(
  ircd: Ircd,
  user: User,
  [name = '', comment = user.nick]: readonly string[],
): Reply | void {
  const server = ircd.registry.server(name);
  if (!server?.route || server.route === user.route) return ['NOSUCHSERVER', name];
  if (server.uplink !== ircd.me)
    return server.route.send(forServers(user, 'SQUIT', server.name, comment));
  server.route.send(forServers(ircd.me, 'SQUIT', server.name, comment));
  drop(ircd, server.route, comment);
}

/** Only servers in the settings are dialled, so an operator cannot point the password elsewhere. */
function connect(
  ircd: Ircd,
  user: User,
  [name = '', digits = '']: readonly string[],
): Reply | void {
  const address = ircd.linkRules.find((rule) => rule.address && isSame(rule.mask, name))?.address;
  if (!address || !ircd.settings.linkPassword) return ['NOSUCHSERVER', name];
  if (ircd.registry.server(name))
    return ircd.toUser(user, ircd.me, 'NOTICE', user.nick, `*** ${name} is already linked`);
  const port = /^\d+$/.test(digits) && Number(digits) < 65_536 ? Number(digits) : 0;
  wallops(ircd, ircd.me, `CONNECT ${name} from ${user.nick}`);
  ircd.dial$.next({ host: address.host, port: port || address.port });
}

export const operatorCommands: Handlers = {
  OPER: { needs: 2, run: oper },
  SQUIT: { needs: 1, forOperators: true, remote: true, run: squit },
  CONNECT: { needs: 1, forOperators: true, remote: true, serverAt: () => 2, run: connect },
  WALLOPS: {
    needs: 1,
    forOperators: true,
    run: (ircd, user, [text = '']) => wallops(ircd, user, text),
  },
  KILL: {
    needs: 2,
    forOperators: true,
    run(ircd, user, [nick = '', comment]) {
      if (ircd.registry.server(nick)) return ['CANTKILLSERVER'];
      const victim = ircd.registry.chase(nick);
      if (!victim) return ['NOSUCHNICK', nick];
      kill(ircd, victim, user, `${ircd.me.name}!${user.nick} (${comment})`);
    },
  },
  REHASH: {
    forOperators: true,
    run(ircd) {
      ircd.dial$.next(undefined);
      return ['REHASHING', 'settings'];
    },
  },
  RESTART: {
    forOperators: true,
    run(ircd, { nick }) {
      ircd.report(`Restarted by ${nick}`);
      dropAll(ircd, 'Server restarting');
      ircd.registry.history.length = 0;
      ircd.usage.clear();
      ircd.startedUnixMs = ircd.host.unixMs();
    },
  },
};
