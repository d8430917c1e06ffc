import { describe, expect, test } from 'vitest';
import { sleep } from '../../../src/worlds/checking/script.js';
import { Secret } from '../../../src/worlds/settings.js';
import { dialogue } from './dialogue.js';

const OPER = 'OPER root opensesame';
const it = (name, script, settings) => test(name, dialogue(script, settings));
const codes = (lines) => lines.map((line) => line.split(' ')[1]).join(' ');

describe('registration', () => {
  it(
    'waits for CAP END, and greets as clients expect',
    function* ({ connect }) {
      const ann = yield* connect();
      yield* ann.gets(['CAP LS 302', 'NICK ann', 'USER u 0 * :Ann'], ':s.t CAP * LS :');
      yield* ann.gets('JOIN #a', '451 :You have not registered');
      const greeting = yield* ann.say('CAP END');
      expect(greeting[0]).toBe(':s.t 001 ann :Welcome to the Internet Relay Network ann!u@h');
      expect(codes(greeting)).toBe('001 002 003 004 005 251 255 375 372 376');
      expect(greeting[4]).toContain(' CASEMAPPING=rfc1459 ');
    },
    { motd: { name: 'motd', text: 'Hello\n' } },
  );

  it('refuses a nickname that was taken between NICK and USER', function* ({ connect, user }) {
    const slow = yield* connect();
    yield* slow.gets('NICK a[');
    yield* user('A{');
    yield* slow.gets('USER u 0 * :Slow', '433 a[ :Nickname is already in use');
    yield* slow.gets('NICK 0123456789', '432 0123456789 :Erroneus nickname');
  });

  it(
    'takes the last PASS, and bans by mask',
    function* ({ connect }) {
      const register = function* (name, ...passes) {
        return yield* (yield* connect()).say(...passes, `NICK ${name}`, `USER ${name} 0 * :x`);
      };
      expect((yield* register('ann', 'PASS no', 'PASS door'))[0]).toContain(' 001 ');
      expect(yield* register('bob', 'PASS door', 'PASS no')).toEqual([
        ':s.t 464 * :Password incorrect',
        'ERROR :Closing link: h (Access denied)',
      ]);
      expect((yield* register('eve', 'PASS door'))[0]).toBe(
        ':s.t 465 * :You are banned from this server',
      );
    },
    { password: new Secret('door'), banned: ['e*@*'] },
  );

  it('ends after a minute', function* ({ connect }) {
    const idle = yield* connect();
    yield* sleep(60_000);
    yield* idle.hears('ERROR :Closing link: h (Registration timeout)');
  });
});

describe('channels', () => {
  it('announce only the modes that changed, three parameters at most', function* ({ user }) {
    const ann = yield* user('ann', 'JOIN #a');
    yield* ann.gets('MODE #a +mmk-t+l key 5', ':ann!u@h MODE #a +mkl key 5');
    yield* ann.gets('MODE #a', '324 #a +mkl key 5');
    yield* ann.gets(
      'MODE #a +kx other',
      '467 #a :Channel key already set',
      '472 x :is unknown mode char to me',
    );
    yield* ann.gets('MODE #a +bbbb a b@c d!e f', ':ann!u@h MODE #a +bbb a!*@* *!b@c d!e@*');
    yield* (yield* user('bob')).gets('MODE #a', '324 #a +mkl');
  });

  it('hide when private or secret, as invisible users do', function* ({ user }) {
    yield* user('ann', 'JOIN #p,#s', 'MODE #p +p', 'MODE #s +s', 'TOPIC #p :Hush');
    yield* user('ivy', 'JOIN #o', 'MODE ivy +i');
    const bob = yield* user('bob');
    yield* bob.gets(
      'LIST',
      '321 Channel :Users  Name',
      '322 Prv 0 :',
      '322 #o 0 :',
      '323 :End of /LIST',
    );
    yield* bob.gets('NAMES', '353 * * :ann bob', '366 * :End of /NAMES list');
    yield* bob.gets('WHO i*', '315 i* :End of /WHO list');
    yield* bob.gets('TOPIC #p', "442 #p :You're not on that channel");
    expect(codes(yield* bob.say('WHOIS ann'))).toBe('311 312 317 318');
  });

  it('keep the order of a burst, whatever is mixed into it', function* ({ user }) {
    const [ann, bob] = [yield* user('ann', 'JOIN #a,#b'), yield* user('bob', 'JOIN #a,#b')];
    const burst = [
      'PRIVMSG #a :1',
      'NOTICE #a :2',
      'PRIVMSG bob :3',
      'PRIVMSG #a :4',
      'PRIVMSG #b :5',
      'KICK #b bob :6',
    ];
    yield* ann.say(...burst, 'PRIVMSG #b :unheard', 'PRIVMSG #a :7', 'QUIT :8');
    yield* bob.hears(...[...burst, 'PRIVMSG #a :7', 'QUIT :8'].map((line) => `:ann!u@h ${line}`));
  });

  it('number ten for one user', function* ({ user }) {
    const ann = yield* user('ann', 'JOIN #0,#1,#2,#3,#4,#5,#6,#7,#8,#9');
    yield* ann.gets('JOIN #x', '405 #x :You have joined too many channels');
  });

  it('KICK follows a nickname that has just changed, but not for ever', function* ({ user }) {
    const ann = yield* user('ann', 'JOIN #a');
    yield* user('bob', 'JOIN #a', 'NICK rob');
    yield* user('cy', 'JOIN #a', 'NICK sy');
    yield* ann.gets('KICK #a bob', ':ann!u@h KICK #a rob :ann');
    yield* sleep(91_000);
    yield* ann.gets('KICK #a cy', '401 cy :No such nick/channel');
    expect(codes(yield* ann.say('WHOWAS bob'))).toBe('314 312 369');
  });
});

describe('queries', () => {
  it(
    'get the numerics of the RFC',
    function* ({ user }) {
      yield* user('bob', 'AWAY :Out', OPER);
      const ann = yield* user('ann');
      yield* ann.gets('USERHOST bob ann x', '302 :bob*=-u@h ann=+u@h');
      yield* ann.gets('ISON x BOB', '303 :bob');
      yield* ann.gets('WHO * o', '352 * u h s.t bob G* :0 Real bob', '315 * :End of /WHO list');
      yield* ann.gets('TIME', '391 s.t :2020-01-01 00:00:00 UTC');
      yield* ann.gets('STATS u', '242 :Server Up 0 days 0:00:00', '219 u :End of /STATS report');
      yield* ann.gets(
        ['SUMMON x', 'USERS'],
        '445 :SUMMON has been disabled',
        '446 :USERS has been disabled',
      );
      yield* ann.gets(['PING', 'PING :a b'], '409 :No origin specified', ':s.t PONG s.t :a b');
      expect(codes(yield* ann.say('ADMIN', 'INFO', 'TRACE'))).toBe(
        '256 257 258 259 371 371 374 205 262',
      );
      expect(
        codes(yield* ann.say(...[...'chikloy'].map((letter) => `STATS ${letter}`))).replaceAll(
          ' 219',
          '',
        ),
      ).toBe('213 214 244 215 216 211 243 218');
    },
    { admin: 'root@s.t', banned: ['eve@*'] },
  );
});

describe('operators', () => {
  it('need the name and the password', function* ({ user }) {
    const ann = yield* user('ann');
    yield* ann.gets(
      ['OPER root x', 'OPER x opensesame'],
      '464 :Password incorrect',
      '464 :Password incorrect',
    );
    const tries = [
      'KILL ann :x',
      'SQUIT a.t',
      'CONNECT a.t',
      'WALLOPS :x',
      'REHASH',
      'RESTART',
      'PRIVMSG $*.t :x',
    ];
    expect(codes(yield* ann.say('MODE ann +o', ...tries))).toBe(tries.map(() => '481').join(' '));
    yield* ann.gets(OPER, ':ann!u@h MODE ann +o', '381 :You are now an IRC operator');
  });

  it(
    'and servers do not exist by default',
    function* ({ user, connect }) {
      yield* (yield* user('ann')).gets('OPER root :', '491 :No O-lines for your host');
      yield* (yield* connect()).gets('SERVER a.t 1 :x', 'ERROR :Closing link: h (Access denied)');
    },
    { operators: undefined, linkPassword: undefined },
  );

  it('speak to masks, kill and restart', function* ({ user }) {
    const [ann, bob] = [yield* user('ann', OPER), yield* user('bob', 'MODE bob +w')];
    yield* ann.gets(
      ['PRIVMSG $* :x', 'PRIVMSG $s.* :x'],
      '413 $* :No toplevel domain specified',
      '414 $s.* :Wildcard in toplevel domain',
    );
    yield* ann.gets(
      ['PRIVMSG $*.t :All', 'WALLOPS :Some', 'KILL s.t :x', 'KILL bob :Why'],
      '483 :You cant kill a server!',
    );
    yield* bob.hears(
      ':ann!u@h PRIVMSG $*.t :All',
      ':ann!u@h WALLOPS :Some',
      ':ann!u@h KILL bob :s.t!ann (Why)',
      'ERROR :Closing link: h (Killed (s.t!ann (Why)))',
    );
    yield* ann.gets(
      ['REHASH', 'RESTART'],
      '382 settings :Rehashing',
      'ERROR :Closing link: h (Server restarting)',
    );
    expect(codes(yield* (yield* user('cy')).say('WHOWAS bob'))).toBe('406 369');
  });
});

describe('bad input', () => {
  it('is ignored, cut or passed on as the RFC says', function* ({ user }) {
    const [ann, bob] = [yield* user('ann'), yield* user('bob')];
    yield* ann.gets(['PRIVMSG bob :a\0b', ':bob PRIVMSG bob :forged', '001 bob :x', 'ERROR :x']);
    yield* ann.gets(
      [':ANN PRIVMSG bob :\xff\xfe', `PRIVMSG bob :${'x'.repeat(2000)}`, 'constructor'],
      '421 CONSTRUCTOR :Unknown command',
    );
    yield* bob.hears(
      ':ann!u@h PRIVMSG bob :\xff\xfe',
      expect.stringMatching(/^:ann!u@h PRIVMSG bob :x{481}$/),
    );
  });

  it('a QUIT cannot pass for a netsplit', function* ({ user }) {
    const ann = yield* user('ann', 'JOIN #a');
    yield* (yield* user('bob', 'JOIN #a')).say('QUIT :a.t b.t');
    yield* ann.hears(':bob!u@h QUIT :Quit: a.t b.t');
  });

  it('silence gets a PING, and then a close', function* ({ user }) {
    const ann = yield* user('ann');
    yield* sleep(120_000);
    yield* ann.gets('PONG s.t', 'PING :s.t');
    yield* sleep(240_000);
    yield* ann.hears('PING :s.t', 'ERROR :Closing link: h (Ping timeout)');
  });

  it(
    'a flood is slowed and loses nothing, until too much waits',
    function* ({ user }) {
      const [ann, bob] = [yield* user('ann'), yield* user('bob')];
      yield* ann.say(...Array(9).fill('PRIVMSG bob :x'));
      ann.connection.socket.end();
      expect(yield* bob.say()).toHaveLength(6);
      yield* sleep(2000);
      expect(yield* bob.say()).toHaveLength(1);
      yield* sleep(4000);
      expect(yield* bob.say()).toHaveLength(2);
      expect((yield* bob.say(...Array(600).fill('NOTICE x :x'))).at(-1)).toBe(
        'ERROR :Closing link: h (Excess flood)',
      );
    },
    { floodPenalty: '2s' },
  );

  it(
    'a client that stops reading is dropped, and the rest miss nothing',
    function* ({ user }) {
      const [ann, bob, deaf] = [
        yield* user('ann', 'JOIN #a'),
        yield* user('bob', 'JOIN #a'),
        yield* user('deaf', 'JOIN #a'),
      ];
      deaf.connection.socket.pause();
      for (let n = 0; n < 15; n++) yield* ann.say(`PRIVMSG #a :${'x'.repeat(400)}`);
      const lines = yield* bob.say();
      expect(lines).toHaveLength(16);
      expect(lines).toContain(':deaf!u@h QUIT :Connection lost');
    },
    { sendQueue: 4096 },
  );
});
