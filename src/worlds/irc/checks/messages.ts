import { Skip } from '../../checking/check.js';
import { sourceOf } from '../names.js';
import { Visitor, check, demand, freshName } from './visitor.js';

export const messageChecks = [
  check('message/private', 'PRIVMSG reaches a user under its sender’s name', function* (context) {
    const [speaker, listener] = [
      yield* Visitor.register(context),
      yield* Visitor.register(context),
    ];
    speaker.send(`PRIVMSG ${listener.nick} :a :colon,  and spaces`);
    const line = yield* listener.expect('PRIVMSG', 'a :colon,  and spaces');
    demand(sourceOf(line.prefix).nick === speaker.nick, `a line from ${speaker.nick}`, line);
  }),
  check(
    'message/channel',
    'Members get a channel’s messages once and in order; the sender none',
    function* (context) {
      const [speaker, listener, channel] = yield* Visitor.together(context);
      speaker.send(`PRIVMSG ${channel} :one`, `PRIVMSG ${channel} :two`);
      yield* speaker.expectNo('PRIVMSG');
      yield* listener.expect('PRIVMSG', 'one');
      yield* listener.expect('PRIVMSG', 'two');
      yield* listener.expectNo('PRIVMSG');
    },
  ),
  check(
    'message/no-outsider',
    'Who has left a channel gets none of its messages',
    function* (context) {
      const [speaker, other, channel] = yield* Visitor.together(context);
      yield* other.ask(`PART ${channel}`, 'PART');
      speaker.send(`PRIVMSG ${channel} :members only`);
      yield* speaker.sync();
      yield* other.expectNo('PRIVMSG');
    },
  ),
  check('message/ctcp', 'A CTCP message passes unchanged', function* (context) {
    const [speaker, listener] = [
      yield* Visitor.register(context),
      yield* Visitor.register(context),
    ];
    speaker.send(`PRIVMSG ${listener.nick} :\x01ACTION caf\xc3\xa9\x01`);
    yield* listener.expect('PRIVMSG', '\x01ACTION caf\xc3\xa9\x01');
  }),
  check(
    'message/nobody',
    'PRIVMSG to nobody gets 401, and NOTICE gets no answer',
    function* (context) {
      const [speaker, nobody] = [yield* Visitor.register(context), freshName(context)];
      yield* speaker.ask(`PRIVMSG ${nobody} :hello`, '401', nobody);
      speaker.send(`NOTICE ${nobody} :hello`);
      yield* speaker.expectNo('401');
    },
  ),
  check('message/no-text', 'PRIVMSG without a text gets 412', function* (context) {
    const speaker = yield* Visitor.register(context);
    yield* speaker.ask(`PRIVMSG ${speaker.nick}`, '412|461');
  }),
  check('message/away', 'PRIVMSG to a user who is away gets 301', function* (context) {
    const [speaker, absent] = [yield* Visitor.register(context), yield* Visitor.register(context)];
    const { type } = yield* absent.ask('AWAY :At lunch', '306|421');
    if (type === '421') throw new Skip('the server has no AWAY, which is optional');
    yield* speaker.ask(`PRIVMSG ${absent.nick} :hello`, '301', 'At lunch');
  }),
  check('query/whois', 'WHOIS gives a user’s real name, and ends with 318', function* (context) {
    const visitor = yield* Visitor.register(context);
    yield* visitor.ask(`WHOIS ${visitor.nick}`, '311', visitor.nick, 'botworlds check');
    yield* visitor.expect('318');
  }),
  check('query/who', 'WHO lists a channel’s members, and ends with 315', function* (context) {
    const [founder, , channel] = yield* Visitor.together(context);
    founder.send(`WHO ${channel}`);
    const rows = (yield* founder.through('315')).filter(({ type }) => type === '352');
    demand(rows.length === 2, 'two lines of 352', rows);
  }),
  check(
    'query/whowas',
    'WHOWAS of a name never used gets 406, and ends with 369',
    function* (context) {
      const visitor = yield* Visitor.register(context);
      yield* visitor.ask(`WHOWAS ${freshName(context)}`, '406');
      yield* visitor.expect('369');
    },
  ),
  check(
    'query/version',
    'VERSION gets 351, or 402 for a server that is not there',
    function* (context) {
      const visitor = yield* Visitor.register(context);
      yield* visitor.ask('VERSION', '351');
      yield* visitor.ask(`VERSION ${freshName(context)}.invalid`, '402');
    },
  ),
];
