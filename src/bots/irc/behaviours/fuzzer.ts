import { enqueueActions, setup } from 'xstate';
import { send } from '../../../actors/effects.js';
import type { Random } from '../../../actors/random.js';
import { line, lineFrom, type Command, type IrcLine } from '../../../worlds/irc/codec/index.js';
import type { Presence } from '../client/presence.js';
import type { BehaviourInput, Observation, Task } from './bot.js';
import { REMARKS, SHARED_NICKS } from './remarks.js';

const OTHER_CHANNELS = ['#side', '#SIDE', '&local', '#[x]', '#{x}', 'nohash'];
const MANY = [...'abcdefghijk'].map((letter) => `#${letter}`).join(',');

/** Any command at all, mostly about users and channels that exist. */
function anyLine(random: Random, presence: Presence): IrcLine {
  const pick = (...words: string[]): string => random.pick(words);
  const me = presence.nick;
  // A KICK cannot keep up with a nickname that changes hands: see the flaw `irc-dodged-kick`.
  const others = presence.others().filter((each) => !SHARED_NICKS.includes(each));
  const stem = me.replace(/[^a-z\d].*/i, '');
  const nick = pick(...others, ...others, me, me.toUpperCase(), stem, 'nobody');
  const joined = presence.channelNames();
  const channel = random.pick(joined.length > 0 && random.chance(0.7) ? joined : OTHER_CHANNELS);
  const text = random.chance(0.1) ? 'long '.repeat(110) : pick('', ...REMARKS.slice(0, 9));
  const server = pick(`server-${random.int(1, 4)}.irc`, `*-${random.int(1, 3)}.i?c`, '*', nick);
  const sign = pick('+', '+', '-');
  const mask = pick(nick, `${nick}!*@*`, '*@10.*', '*!f?zz*1', 'x'.repeat(90));
  const common: [Command, ...string[]][] = [
    ['JOIN', pick(channel, random.pick(OTHER_CHANNELS), `#side,${channel}`), pick('key', 'x,key')],
    ['PART', pick(channel, `#side,${channel}`), text],
    ['MODE', channel, sign + pick(...'imnpst', 'nt', 'm-i', 'x', 'b')],
    ['MODE', channel, sign + pick('o', 'o', 'v', 'ov', 'vvvv'), nick, me, nick, me],
    [
      'MODE',
      channel,
      sign + pick('k', 'l', 'lk'),
      pick('key', 'other', '2', '9', '0', 'a,b'),
      'key',
    ],
    ['MODE', channel, `${sign}b`, mask],
    ['MODE', pick(me, me, nick, channel), pick(sign + pick(...'iswox', 'iw'), '')],
    ['TOPIC', channel, text],
    ['KICK', pick(channel, channel, `${channel},#side`), pick(nick, nick, `${nick},${me}`), text],
    ['INVITE', nick, channel],
    ['NICK', pick(stem, `${stem}^`, `${stem}[`, `${stem}{`, `${stem}_long`, '9lives')],
    [random.pick(['PRIVMSG', 'NOTICE']), pick(channel, nick, `${channel},${nick},${nick}`), text],
    [
      'PRIVMSG',
      pick(
        '$*.irc',
        '$*-2.irc',
        '$*',
        '$*.i*',
        '#10.*.3',
        `fuzzer-1@${server}`,
        'check@server-1.irc',
      ),
      text,
    ],
    ['PRIVMSG', nick, pick('\x01PING 1 2', '\x01version\x01', '\x01NONSENSE\x01')],
    ['AWAY', text],
    [random.pick(['NAMES', 'LIST']), pick(channel, '', `#side,${channel}`), server],
    ['WHO', pick(channel, channel, nick, '0', '*a*', '*bot'), pick('o', 'x', 'x')],
    ['WHOIS', pick(nick, server), pick(nick, '*a*', `${nick},${me}`)],
    ['WHOWAS', pick(stem, nick, 'ghost'), pick('1', '0'), server],
    [random.pick(['ISON', 'USERHOST']), nick, me, 'nobody', `${nick} ${me} ${nick}`],
    ['STATS', pick(...'chiklmouyUx'), server],
    [random.pick(['VERSION', 'TIME', 'ADMIN', 'INFO', 'MOTD', 'USERS', 'TRACE', 'TRACE']), server],
    [random.pick(['LINKS', 'LUSERS', 'PING', 'SUMMON']), server, pick(server, '*')],
    [random.pick(['PASS', 'USER', 'SERVER', 'ERROR', 'PONG', 'FROB', '001', 'OPER']), 'oper', 'x'],
    ['CAP', pick('LS', 'list', 'REQ', 'END', 'WHAT'), 'sasl'],
    [random.pick(['WALLOPS', 'REHASH']), text],
  ];
  const rare: [Command, ...string[]][] = [
    [random.pick(['JOIN', 'PART', 'PRIVMSG', 'WHOIS']), MANY, 'many'],
    ['KILL', pick(nick, nick, server), 'Because'],
    ['SQUIT', server, 'Rerouting'],
    ['CONNECT', server, '6667', pick('', server)],
    [random.pick(['QUIT', 'QUIT', 'RESTART']), pick(text, 'a.irc b.irc')],
  ];
  const [command, ...all] = random.pick(random.chance(0.06) ? rare : common);
  const params = random.chance(0.3) ? all.slice(0, random.int(0, all.length)) : all;
  return random.chance(0.05) ? lineFrom(nick, command, ...params) : line(command, ...params);
}

export const fuzzer = setup({
  types: {
    input: {} as BehaviourInput,
    context: {} as BehaviourInput,
    events: {} as Observation,
    emitted: {} as Task,
  },
  guards: { wantsToFlood: ({ context }) => context.random.chance(0.02) },
  actions: {
    mayLogIn: enqueueActions(({ context: { random, logins }, enqueue }) => {
      const [login] = logins();
      if (login && random.chance(0.5)) enqueue(send(login));
    }),
    say: enqueueActions(({ context, event, enqueue }, count: number) => {
      for (let n = 0; n < count; n++) enqueue(send(anyLine(context.random, event.presence)));
    }),
  },
}).createMachine({
  id: 'fuzzer',
  context: ({ input }) => input,
  on: { lost: '.offline', act: [{ guard: 'wantsToFlood', target: '.flooding' }, '.trying'] },
  initial: 'offline',
  states: {
    offline: { on: { '001': { target: 'listening', actions: 'mayLogIn' } } },
    listening: {},
    trying: { entry: { type: 'say', params: 3 } },
    flooding: { entry: { type: 'say', params: 25 } },
  },
});
