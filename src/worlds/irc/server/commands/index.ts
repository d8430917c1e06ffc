import { isNumeric, MAX_LINE_BYTES, sourceOf, type IrcLine } from '../../codec/index.js';
import { isSame, matcher } from '../../rules/index.js';
import { forServers, VERSION, type Reply, type ServerState, type User } from '../state.js';
import { channelCommands } from './channels.js';
import { connectionCommands } from './connection.js';
import type { Handler } from './handler.js';
import { listCommands } from './lists.js';
import { messageCommands } from './messages.js';
import { modeCommands } from './modes.js';
import { operatorCommands } from './operators.js';
import { serverCommands } from './servers.js';
import { userCommands } from './users.js';

export const COMMANDS: ReadonlyMap<string, Handler> = new Map(
  Object.entries({
    ...connectionCommands,
    ...channelCommands,
    ...modeCommands,
    ...listCommands,
    ...messageCommands,
    ...userCommands,
    ...serverCommands,
    ...operatorCommands,
  }),
);

/** Executes a line from a user of this server. */
export function execute(state: ServerState, user: User, line: IrcLine): void {
  const blame = (rule: string): void => state.blame(user.route, rule);
  if (line.cut) blame(`a line is at most ${MAX_LINE_BYTES + 2} bytes long`);
  if (isNumeric(line)) return blame('a client sends no numeric replies');
  if (line.prefix !== undefined && !isSame(sourceOf(line.prefix).nick, user.nick)) {
    return blame('a client’s only prefix is its own nickname');
  }
  run(state, user, line);
}

/** The replies that are a client's own fault, and not a matter of who or what exists. */
const FAULTS: Partial<Record<Reply[0], string>> = {
  NEEDMOREPARAMS: 'a command has all its parameters',
  ALREADYREGISTRED: 'a connection registers once',
  NORECIPIENT: 'a message has a recipient',
  NOTEXTTOSEND: 'a message has a text',
};

export function run(state: ServerState, user: User, line: IrcLine): void {
  const reply = answer(state, user, line);
  if (!reply) return;
  const rule = FAULTS[reply[0]];
  if (rule) state.blame(user.route, rule);
  state.reply(user, ...reply);
}

function answer(state: ServerState, user: User, { type, params }: IrcLine): Reply | void {
  const handler = COMMANDS.get(type);
  if (!handler) return ['UNKNOWNCOMMAND', type];
  state.usage.set(type, (state.usage.get(type) ?? 0) + 1);
  const { needs = 0, forOperators, serverAt } = handler;
  if (forOperators && !user.modes.has('o')) return ['NOPRIVILEGES'];
  if (params.length < needs || (needs > 0 && !params[0])) return ['NEEDMOREPARAMS', type];
  const at = serverAt?.(params) ?? -1;
  const wanted = params[at];
  if (wanted) {
    const [named, matches] = [state.user(wanted), matcher(wanted)];
    const server = named?.server ?? [...state.servers.values()].find(({ name }) => matches(name));
    if (!server || server.route === user.route) return ['NOSUCHSERVER', wanted];
    const { route, name } = server;
    if (route && type === 'TRACE')
      state.reply(user, 'TRACELINK', 'Link', VERSION, wanted, route.name);
    // A mask is settled here, or a server on the way might take it for its own.
    if (route) return route.send(forServers(user, type, ...params.with(at, named?.nick ?? name)));
  }
  if (handler.rows) state.replyRows(user, type, handler.rows(state, user, params));
  return handler.run(state, user, params);
}
