import { Mismatch, Skip, until } from '../../checking/check.js';
import { sourceOf } from '../names.js';
import { PATIENCE_MS, Visitor, check, demand, freshName } from './visitor.js';

export const connectionChecks = [
  {
    ...check('registration/greeting', 'NICK and USER are answered with a greeting', (probe) =>
      Visitor.register(probe),
    ),
    gate: 'answers' as const,
  },
  check('registration/comes-first', 'A command before registration gets 451', function* (probe) {
    const visitor = yield* Visitor.connect(probe);
    yield* visitor.ask('PRIVMSG somebody :hello', '451');
  }),
  check('registration/once', 'A second USER gets 462', function* (probe) {
    const visitor = yield* Visitor.register(probe);
    yield* visitor.ask('USER again 0 * :Again', '462');
  }),
  check(
    'registration/quit',
    'QUIT closes the connection, and the channel is told',
    function* (probe) {
      const [founder, other] = yield* Visitor.together(probe);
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
    function* (probe) {
      const [founder, other] = yield* Visitor.together(probe);
      other.talk.connection.close();
      yield* founder.expect('QUIT');
    },
  ),
  check('nick/erroneous', 'A nickname with a forbidden character gets 432', function* (probe) {
    const visitor = yield* Visitor.register(probe);
    yield* visitor.ask('NICK a,b*', '432');
  }),
  check('nick/in-use', 'A nickname that is taken, in any case, gets 433', function* (probe) {
    const [owner, other] = [yield* Visitor.register(probe), yield* Visitor.connect(probe)];
    other.send(`NICK ${owner.nick.toUpperCase()}`, 'USER check 0 * :botworlds check');
    yield* other.expect('433', owner.nick);
  }),
  check('nick/scandinavian', '{, } and | are the lower case of [, ] and \\', function* (probe) {
    const stem = freshName(probe).slice(0, 6);
    const owner = yield* Visitor.register(probe, `${stem}[\\]`);
    if (owner.greeting.some(({ params }) => params.includes('CASEMAPPING=ascii'))) {
      throw new Skip('the server announces that it folds ASCII letters only');
    }
    const other = yield* Visitor.register(probe);
    yield* other.ask(`NICK ${stem}{|}`, '433');
  }),
  check('nick/change', 'A change of nickname reaches the channel', function* (probe) {
    const [founder, other] = yield* Visitor.together(probe);
    const nick = freshName(probe);
    other.send(`NICK ${nick}`);
    yield* founder.expect('NICK', nick);
  }),
  check('lines/unknown', 'An unknown command gets 421', function* (probe) {
    const visitor = yield* Visitor.register(probe);
    yield* visitor.ask('FROBNICATE now', '421', 'FROBNICATE');
  }),
  check('lines/too-few-parameters', 'A command that lacks a parameter gets 461', function* (probe) {
    const visitor = yield* Visitor.register(probe);
    yield* visitor.ask('KICK', '461');
  }),
  check(
    'lines/split-and-empty',
    'A line may arrive in pieces, and empty ones are ignored',
    function* (probe) {
      const visitor = yield* Visitor.register(probe);
      yield* visitor.talk.trickle('\r\n\r\nTIME\r\n', 20);
      yield* visitor.expect('391');
    },
  ),
  check(
    'lines/relayed-length',
    'A relayed line fits 512 bytes, with its prefix',
    function* (probe) {
      const [speaker, listener] = [yield* Visitor.register(probe), yield* Visitor.register(probe)];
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
    function* (probe) {
      const [victim, forger, channel] = yield* Visitor.together(probe);
      const witness = yield* Visitor.register(probe);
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
    function* (probe) {
      const visitor = yield* Visitor.register(probe);
      visitor.send(`MODE ${visitor.nick} +o`);
      yield* visitor.sync();
      yield* visitor.ask(`KILL ${visitor.nick} :for a check`, '481');
    },
  ),
  check('operators/own-modes-only', 'A change to another user’s modes gets 502', function* (probe) {
    const [visitor, other] = [yield* Visitor.register(probe), yield* Visitor.register(probe)];
    yield* visitor.ask(`MODE ${other.nick} +i`, '502');
  }),
];
