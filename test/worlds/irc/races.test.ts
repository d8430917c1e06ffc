import { expect, test } from 'vitest';
import { botWith } from '../../../src/bots/irc/behaviours/bot.js';
import { worldModule } from '../../../src/bots/irc/index.js';
import { failures } from '../../support/runs.js';

const NICKS = ['a', 'b', 'c', 'd', 'e', 'f'];

/** Sends any command at all, with few enough names that they keep crossing one another. */
const monkey = botWith({
  summary: 'Tries everything',
  nicks: NICKS,
  conduct: ({ user, random, remark }) => ({
    hear: ({ type }) =>
      type === '001' && user.send('OPER', ...user.settings.operators.reveal().split(':')),
    act() {
      // Servers are compared only while nothing is under way between them.
      if (user.host.clock.now() % 1500 > 600) return;
      const [nick, channel] = [
        random.pick(NICKS),
        random.pick(['#botworlds', '#botworlds', '#b', '&c']),
      ];
      const server = `server-${random.int(1, 3)}.irc`;
      const sign = random.pick(['+', '-']);
      const common = [
        ['NICK', nick],
        ['JOIN', channel],
        ['PART', channel],
        ['KICK', channel, nick],
        ['MODE', channel, '+o', nick],
        ['PRIVMSG', `${channel},${nick}`, remark()],
      ];
      const rare = [
        ['MODE', channel, sign + random.pick([...'bimnpstklv']), random.pick([nick, '9'])],
        ['MODE', user.presence.nick, sign + random.pick([...'isw'])],
        ['TOPIC', channel, remark()],
        ['INVITE', nick, channel],
        ['KILL', nick, 'Because'],
        [random.pick(['SQUIT', 'CONNECT']), server],
        [random.pick(['TRACE', 'TIME', 'WHOIS', 'LINKS']), random.pick([server, nick]), nick],
      ];
      user.send(...random.pick(random.chance(0.75) ? common : rare));
    },
  }),
});

test('servers agree although every command races every other', async () => {
  const scenario = {
    settings: {
      servers: 3,
      ping: '2s',
      reconnect: '300ms',
      pause: '100ms',
      stay: '5s',
      floodPenalty: 0,
    },
    bots: [{ bot: 'monkey', count: 5 }],
    limit: '10s',
  };
  expect(await failures({ ...worldModule, bots: { monkey } }, scenario, 3)).toEqual([]);
});
