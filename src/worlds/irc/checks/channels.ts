import type { Script } from '../../checking/script.js';
import { apart, check, ensure, together, type TestClient } from './client.js';

function* set(founder: TestClient, channel: string, modes: string): Script {
  founder.send(`MODE ${channel} ${modes}`);
  // A server may have set the mode of its own accord, and then does not announce it.
  yield* founder.sync();
}

export const channelChecks = [
  check(
    'channel/join',
    'JOIN is echoed with the names, and the founder is an operator',
    function* (context) {
      const [founder, other, channel] = yield* apart(context);
      const lines = yield* other.join(channel);
      const names = lines.flatMap(({ type, params }) =>
        type === '353' ? (params.at(-1)?.split(' ') ?? []) : [],
      );
      const isEchoed = lines.some(({ type }) => type === 'JOIN');
      ensure(isEchoed, 'a JOIN', lines);
      const wanted = [`@${founder.nick}`, other.nick];
      const hasBoth = wanted.every((name) => names.includes(name));
      ensure(hasBoth, `353 with ${wanted.join(' and ')}`, lines);
    },
  ),
  check('channel/part', 'PART reaches the channel, and a second one gets 442', function* (context) {
    const [founder, other, channel] = yield* together(context);
    other.send(`PART ${channel}`);
    yield* founder.expect('PART', channel);
    yield* other.ask(`PART ${channel}`, '442', channel);
  }),
  check(
    'channel/topic',
    'A topic reaches the members, and greets those who join',
    function* (context) {
      const [founder, other, channel] = yield* apart(context);
      yield* founder.ask(`TOPIC ${channel} :Tea at four`, 'TOPIC|332', 'Tea at four');
      yield* other.ask(`JOIN ${channel}`, '332', 'Tea at four');
    },
  ),
  check('channel/kick', 'Only an operator of the channel may KICK', function* (context) {
    const [founder, other, channel] = yield* together(context);
    yield* other.ask(`KICK ${channel} ${founder.nick}`, '482');
    founder.send(`KICK ${channel} ${other.nick} :Out`);
    yield* other.expect('KICK', channel, other.nick);
  }),
  check('mode/operator', 'Only an operator changes modes, and +o makes one', function* (context) {
    const [founder, other, channel] = yield* together(context);
    yield* other.ask(`MODE ${channel} +m`, '482');
    founder.send(`MODE ${channel} +o ${other.nick}`);
    yield* other.expect('MODE', other.nick);
    yield* other.ask(`MODE ${channel} +m`, 'MODE', '+m');
  }),
  check('mode/topic', 'Under +t a member’s TOPIC gets 482', function* (context) {
    const [founder, other, channel] = yield* together(context);
    yield* set(founder, channel, '+t');
    yield* other.ask(`TOPIC ${channel} :Mine`, '482');
  }),
  check('mode/key', 'Under +k a JOIN without the key gets 475', function* (context) {
    const [founder, other, channel] = yield* apart(context);
    yield* set(founder, channel, '+k sesame');
    yield* other.ask(`JOIN ${channel} barley`, '475');
    yield* other.join(channel, 'sesame');
  }),
  check('mode/limit', 'Under +l a JOIN past the limit gets 471', function* (context) {
    const [founder, other, channel] = yield* apart(context);
    yield* set(founder, channel, '+l 1');
    yield* other.ask(`JOIN ${channel}`, '471');
  }),
  check('mode/invite', 'Under +i a JOIN gets 473, until an INVITE', function* (context) {
    const [founder, other, channel] = yield* apart(context);
    yield* set(founder, channel, '+i');
    yield* other.ask(`JOIN ${channel}`, '473');
    yield* founder.ask(`INVITE ${other.nick} ${channel}`, '341', other.nick, channel);
    yield* other.expect('INVITE', channel);
    yield* other.join(channel);
  }),
  check('mode/ban', 'A ban is listed, and whoever matches it gets 474', function* (context) {
    const [founder, other, channel] = yield* apart(context);
    const mask = `?${other.nick.slice(1).toUpperCase()}!*@*`;
    yield* set(founder, channel, `+b ${mask}`);
    yield* founder.ask(`MODE ${channel} +b`, '367', mask);
    yield* other.ask(`JOIN ${channel}`, '474');
  }),
  check('mode/moderated', 'Under +m a member without a voice gets 404', function* (context) {
    const [founder, other, channel] = yield* together(context);
    yield* set(founder, channel, '+m');
    yield* other.ask(`PRIVMSG ${channel} :unheard`, '404');
    yield* set(founder, channel, `+v ${other.nick}`);
    other.send(`PRIVMSG ${channel} :heard`);
    yield* founder.expect('PRIVMSG', 'heard');
  }),
  check('mode/no-outsiders', 'Under +n a message from outside gets 404', function* (context) {
    const [founder, other, channel] = yield* apart(context);
    yield* set(founder, channel, '+n');
    yield* other.ask(`PRIVMSG ${channel} :from outside`, '404');
    yield* founder.expectNo('PRIVMSG');
  }),
  check(
    'mode/secret',
    'Under +s an outsider’s LIST does not show the channel',
    function* (context) {
      const [founder, other, channel] = yield* apart(context);
      yield* set(founder, channel, '+s');
      other.send(`LIST ${channel}`);
      yield* other.expectNo('322');
    },
  ),
];
