import { Skip } from '../../checking/script.js';
import { sourceOf } from '../codec/index.js';
import { asUser, check, ensure, freshName, register, together, twoUsers } from './client.js';

export const messageChecks = [
  check('message/private', 'PRIVMSG reaches a user under its sender’s name', function* (context) {
    const [sender, recipient] = yield* twoUsers(context);
    sender.send(`PRIVMSG ${recipient.nick} :a :colon,  and spaces`);
    const line = yield* recipient.expect('PRIVMSG', 'a :colon,  and spaces');
    ensure(sourceOf(line.prefix).nick === sender.nick, `a line from ${sender.nick}`, line);
  }),
  check(
    'message/channel',
    'Members get a channel’s messages once and in order; the sender none',
    function* (context) {
      const [sender, recipient, channel] = yield* together(context);
      sender.send(`PRIVMSG ${channel} :one`, `PRIVMSG ${channel} :two`);
      yield* sender.expectNo('PRIVMSG');
      yield* recipient.expect('PRIVMSG', 'one');
      yield* recipient.expect('PRIVMSG', 'two');
      yield* recipient.expectNo('PRIVMSG');
    },
  ),
  check(
    'message/no-outsider',
    'Who has left a channel gets none of its messages',
    function* (context) {
      const [sender, other, channel] = yield* together(context);
      yield* other.ask(`PART ${channel}`, 'PART');
      sender.send(`PRIVMSG ${channel} :members only`);
      yield* sender.sync();
      yield* other.expectNo('PRIVMSG');
    },
  ),
  check('message/ctcp', 'A CTCP message passes unchanged', function* (context) {
    const [sender, recipient] = yield* twoUsers(context);
    sender.send(`PRIVMSG ${recipient.nick} :\x01ACTION caf\xc3\xa9\x01`);
    yield* recipient.expect('PRIVMSG', '\x01ACTION caf\xc3\xa9\x01');
  }),
  check(
    'message/nobody',
    'PRIVMSG to nobody gets 401, and NOTICE gets no answer',
    function* (context) {
      const [sender, nobody] = [yield* register(context), freshName(context)];
      yield* sender.ask(`PRIVMSG ${nobody} :hello`, '401', nobody);
      sender.send(`NOTICE ${nobody} :hello`);
      yield* sender.expectNo('401');
    },
  ),
  asUser('message/no-text', 'PRIVMSG without a text gets 412', function* (sender) {
    yield* sender.ask(`PRIVMSG ${sender.nick}`, '412|461');
  }),
  check('message/away', 'PRIVMSG to a user who is away gets 301', function* (context) {
    const [sender, absent] = yield* twoUsers(context);
    const { type } = yield* absent.ask('AWAY :At lunch', '306|421');
    if (type === '421') throw new Skip('the server has no AWAY, which is optional');
    yield* sender.ask(`PRIVMSG ${absent.nick} :hello`, '301', 'At lunch');
  }),
  asUser('query/whois', 'WHOIS gives a user’s real name, and ends with 318', function* (client) {
    yield* client.ask(`WHOIS ${client.nick}`, '311', client.nick, 'botworlds check');
    yield* client.expect('318');
  }),
  check('query/who', 'WHO lists a channel’s members, and ends with 315', function* (context) {
    const [founder, , channel] = yield* together(context);
    founder.send(`WHO ${channel}`);
    const rows = (yield* founder.through('315')).filter(({ type }) => type === '352');
    ensure(rows.length === 2, 'two lines of 352', rows);
  }),
  asUser(
    'query/whowas',
    'WHOWAS of a name never used gets 406, and ends with 369',
    function* (client, context) {
      yield* client.ask(`WHOWAS ${freshName(context)}`, '406');
      yield* client.expect('369');
    },
  ),
  asUser(
    'query/version',
    'VERSION gets 351, or 402 for a server that is not there',
    function* (client, context) {
      yield* client.ask('VERSION', '351');
      const answer = yield* client.ask(`VERSION ${freshName(context)}.invalid`, '402|351');
      ensure(answer.type === '402', '402', answer);
    },
  ),
];
