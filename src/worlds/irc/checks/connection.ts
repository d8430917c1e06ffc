import { insist, Skip } from '../../checking/script.js';
import { sourceOf } from '../codec/index.js';
import {
  answers,
  asUser,
  check,
  connect,
  ensure,
  freshName,
  register,
  REPLY_MS,
  together,
  twoUsers,
} from './client.js';

/** The RFC also lets a server answer its own client with ERR_NICKCOLLISION. */
const TAKEN = '433|436';

export const connectionChecks = [
  {
    ...check('registration/greeting', 'NICK and USER are answered with a greeting', register),
    gate: 'answers' as const,
  },
  check('registration/comes-first', 'A command before registration gets 451', function* (context) {
    const client = yield* connect(context);
    yield* client.ask('PRIVMSG somebody :hello', '451');
  }),
  answers('registration/once', 'A second USER gets 462', 'USER again 0 * :Again', '462'),
  check(
    'registration/quit',
    'QUIT closes the connection, and the channel is told',
    function* (context) {
      const [founder, other] = yield* together(context);
      other.send('QUIT :Gone to lunch');
      const quit = yield* founder.expect('QUIT');
      ensure(sourceOf(quit.prefix).nick === other.nick, `a QUIT from ${other.nick}`, quit);
      insist(yield* other.connection.closes(REPLY_MS), 'a close', 'an open connection');
    },
  ),
  check(
    'registration/lost',
    'A connection that just ends is announced with a QUIT',
    function* (context) {
      const [founder, other] = yield* together(context);
      other.connection.socket.close();
      yield* founder.expect('QUIT');
    },
  ),
  answers('nick/erroneous', 'A nickname with a forbidden character gets 432', 'NICK a,b*', '432'),
  check('nick/in-use', 'A nickname that is taken, in any case, gets 433', function* (context) {
    const [owner, other] = [yield* register(context), yield* connect(context)];
    other.send(`NICK ${owner.nick.toUpperCase()}`, 'USER check 0 * :botworlds check');
    yield* other.expect(TAKEN, owner.nick);
  }),
  check('nick/scandinavian', '{, } and | are the lower case of [, ] and \\', function* (context) {
    const stem = freshName(context).slice(0, 6);
    const owner = yield* register(context, `${stem}[\\]`);
    if (owner.greeting.some(({ params }) => params.includes('CASEMAPPING=ascii'))) {
      throw new Skip('the server announces that it folds ASCII letters only');
    }
    const other = yield* register(context);
    yield* other.ask(`NICK ${stem}{\\}`, TAKEN);
    // The RFC's grammar has no | in a nickname.
    yield* other.ask(`NICK ${stem}{|}`, `${TAKEN}|432`);
  }),
  check('nick/change', 'A change of nickname reaches the channel', function* (context) {
    const [founder, other] = yield* together(context);
    const nick = freshName(context);
    other.send(`NICK ${nick}`);
    yield* founder.expect('NICK', nick);
  }),
  answers('lines/unknown', 'An unknown command gets 421', 'FROBNICATE now', '421', 'FROBNICATE'),
  answers('lines/too-few-parameters', 'A command that lacks a parameter gets 461', 'KICK', '461'),
  asUser(
    'lines/split-and-empty',
    'A line may arrive in pieces, and empty ones are ignored',
    function* (client) {
      yield* client.connection.trickle('\r\n\r\nTIME\r\n', 20);
      yield* client.expect('391');
    },
  ),
  check(
    'lines/merged',
    'A line in one write with USER, or with QUIT, is not lost',
    function* (context) {
      const [early, late] = [yield* connect(context), yield* register(context)];
      early.send(
        `NICK ${early.nick}`,
        'USER check 0 * :botworlds check',
        `PRIVMSG ${early.nick} :first`,
      );
      // A server that is still looking the newcomer up may say so.
      const { type } = yield* early.expect('PRIVMSG|451');
      if (type === '451') yield* early.hearGreeting();
      late.send(`PRIVMSG ${early.nick} :last`, 'QUIT');
      yield* early.expect('PRIVMSG', 'last');
    },
  ),
  check(
    'lines/relayed-length',
    'A relayed line fits 512 bytes, with its prefix',
    function* (context) {
      const [sender, recipient] = yield* twoUsers(context);
      sender.send(
        `PRIVMSG ${recipient.nick} :`.padEnd(510, 'x'),
        `PRIVMSG ${recipient.nick} :short`,
      );
      yield* recipient.expect('PRIVMSG');
    },
  ),
  check(
    'lines/forged-prefix',
    'A line under another user’s name is not relayed as theirs',
    function* (context) {
      const [victim, forger, channel] = yield* together(context);
      const witness = yield* register(context);
      yield* witness.join(channel);
      forger.send(`:${victim.nick} PRIVMSG ${channel} :forged`, 'QUIT');
      const lines = yield* witness.through('QUIT');
      const forged = lines.filter(
        ({ type, prefix }) => type === 'PRIVMSG' && sourceOf(prefix).nick === victim.nick,
      );
      ensure(forged.length === 0, `nothing from ${victim.nick}`, forged);
    },
  ),
  asUser(
    'operators/not-by-mode',
    'MODE +o makes nobody an operator, so KILL gets 481',
    function* (client) {
      client.send(`MODE ${client.nick} +o`);
      yield* client.sync();
      yield* client.ask(`KILL ${client.nick} :for a check`, '481');
    },
  ),
  check(
    'operators/own-modes-only',
    'A change to another user’s modes gets 502',
    function* (context) {
      const [client, other] = yield* twoUsers(context);
      yield* client.ask(`MODE ${other.nick} +i`, '502');
    },
  ),
];
