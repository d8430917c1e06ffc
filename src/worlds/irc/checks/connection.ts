import { Mismatch, Skip, until } from '../../checking/check.js';
import { sourceOf } from '../names.js';
import { PATIENCE_MS, Visitor, check, demand, freshName } from './visitor.js';

export const connectionChecks = [
  {
    ...check('registration/greeting', 'NICK and USER are answered with a greeting', (context) =>
      Visitor.register(context),
    ),
    gate: 'answers' as const,
  },
  check('registration/comes-first', 'A command before registration gets 451', function* (context) {
    const visitor = yield* Visitor.connect(context);
    yield* visitor.ask('PRIVMSG somebody :hello', '451');
  }),
  check('registration/once', 'A second USER gets 462', function* (context) {
    const visitor = yield* Visitor.register(context);
    yield* visitor.ask('USER again 0 * :Again', '462');
  }),
  check(
    'registration/quit',
    'QUIT closes the connection, and the channel is told',
    function* (context) {
      const [founder, other] = yield* Visitor.together(context);
      other.send('QUIT :Gone to lunch');
      const quit = yield* founder.expect('QUIT');
      demand(sourceOf(quit.prefix).nick === other.nick, `a QUIT from ${other.nick}`, quit);
      if (!(yield* until(() => !other.talk.isOpen, PATIENCE_MS)))
        throw new Mismatch('a close', 'an open connection');
    },
  ),
  check(
    'registration/lost',
    'A connection that just ends is announced with a QUIT',
    function* (context) {
      const [founder, other] = yield* Visitor.together(context);
      other.talk.socket.close();
      yield* founder.expect('QUIT');
    },
  ),
  check('nick/erroneous', 'A nickname with a forbidden character gets 432', function* (context) {
    const visitor = yield* Visitor.register(context);
    yield* visitor.ask('NICK a,b*', '432');
  }),
  check('nick/in-use', 'A nickname that is taken, in any case, gets 433', function* (context) {
    const [owner, other] = [yield* Visitor.register(context), yield* Visitor.connect(context)];
    other.send(`NICK ${owner.nick.toUpperCase()}`, 'USER check 0 * :botworlds check');
    yield* other.expect('433', owner.nick);
  }),
  check('nick/scandinavian', '{, } and | are the lower case of [, ] and \\', function* (context) {
    const stem = freshName(context).slice(0, 6);
    const owner = yield* Visitor.register(context, `${stem}[\\]`);
    if (owner.greeting.some(({ params }) => params.includes('CASEMAPPING=ascii'))) {
      throw new Skip('the server announces that it folds ASCII letters only');
    }
    const other = yield* Visitor.register(context);
    yield* other.ask(`NICK ${stem}{|}`, '433');
  }),
  check('nick/change', 'A change of nickname reaches the channel', function* (context) {
    const [founder, other] = yield* Visitor.together(context);
    const nick = freshName(context);
    other.send(`NICK ${nick}`);
    yield* founder.expect('NICK', nick);
  }),
  check('lines/unknown', 'An unknown command gets 421', function* (context) {
    const visitor = yield* Visitor.register(context);
    yield* visitor.ask('FROBNICATE now', '421', 'FROBNICATE');
  }),
  check(
    'lines/too-few-parameters',
    'A command that lacks a parameter gets 461',
    function* (context) {
      const visitor = yield* Visitor.register(context);
      yield* visitor.ask('KICK', '461');
    },
  ),
  check(
    'lines/split-and-empty',
    'A line may arrive in pieces, and empty ones are ignored',
    function* (context) {
      const visitor = yield* Visitor.register(context);
      yield* visitor.talk.trickle('\r\n\r\nTIME\r\n', 20);
      yield* visitor.expect('391');
    },
  ),
  check(
    'lines/relayed-length',
    'A relayed line fits 512 bytes, with its prefix',
    function* (context) {
      const [speaker, listener] = [
        yield* Visitor.register(context),
        yield* Visitor.register(context),
      ];
      speaker.send(
        `PRIVMSG ${listener.nick} :`.padEnd(510, 'x'),
        `PRIVMSG ${listener.nick} :short`,
      );
      yield* listener.expect('PRIVMSG');
    },
  ),
  check(
    'lines/forged-prefix',
    'A line under another user’s name is not relayed as theirs',
    function* (context) {
      const [victim, forger, channel] = yield* Visitor.together(context);
      const witness = yield* Visitor.register(context);
      yield* witness.join(channel);
      forger.send(`:${victim.nick} PRIVMSG ${channel} :forged`, 'QUIT');
      const lines = yield* witness.through('QUIT');
      const forged = lines.filter(
        ({ type, prefix }) => type === 'PRIVMSG' && sourceOf(prefix).nick === victim.nick,
      );
      demand(forged.length === 0, `nothing from ${victim.nick}`, forged);
    },
  ),
  check(
    'operators/not-by-mode',
    'MODE +o makes nobody an operator, so KILL gets 481',
    function* (context) {
      const visitor = yield* Visitor.register(context);
      visitor.send(`MODE ${visitor.nick} +o`);
      yield* visitor.sync();
      yield* visitor.ask(`KILL ${visitor.nick} :for a check`, '481');
    },
  ),
  check(
    'operators/own-modes-only',
    'A change to another user’s modes gets 502',
    function* (context) {
      const [visitor, other] = [yield* Visitor.register(context), yield* Visitor.register(context)];
      yield* visitor.ask(`MODE ${other.nick} +i`, '502');
    },
  ),
];
