import { expect, test } from 'vitest';
import { sleep } from '../../../src/worlds/checking/script.js';
import { dialogue } from './dialogue.js';

const it = (name, script, settings) => test(name, dialogue(script, settings));
const far = (nick, home = 'a.t') => [`NICK ${nick} 1`, `:${nick} USER f far ${home} :Far`];

it('the burst gives servers, users and channels, and no topic', function* ({
  user,
  server,
  connect,
}) {
  yield* server('a.t');
  yield* user('ann', 'MODE ann +i', 'JOIN #a,&here', 'MODE #a +tb x', 'TOPIC #a :Tea');
  yield* (yield* connect()).gets(
    ['PASS bridge', 'SERVER b.t 1 :B'],
    'PASS :bridge',
    'SERVER s.t 1 :A botworlds server',
    ':s.t SERVER a.t 2 :Far',
    'NICK ann :1',
    ':ann USER u h s.t :Real ann',
    ':ann MODE ann +i',
    ':ann JOIN #a',
    ':s.t MODE #a +tbo x!*@* ann',
  );
});

it(
  'a link needs the password, a listed name and no second route',
  function* ({ server, connect }) {
    const a = yield* server('a.t');
    for (const [password, name, reason] of [
      ['wrong', 'b.t', 'Access denied'],
      ['bridge', 'b.org', 'Access denied'],
      ['bridge', 'A.t', 'Server A.t already exists'],
    ]) {
      yield* (yield* connect()).gets(
        [`PASS ${password}`, `SERVER ${name} 1 :x`],
        `ERROR :Closing link: h (${reason})`,
      );
    }
    yield* a.gets(
      ':a.t SERVER s.t 2 :Loop',
      'ERROR :Closing link: a.t (Server s.t already exists)',
    );
  },
  { links: ['*.t'] },
);

it('a message goes once along each link with members, and nowhere else', function* ({
  user,
  server,
}) {
  const a = yield* server('a.t', ...far('x'), ...far('y'), ':x JOIN #a', ':y JOIN #a');
  const [b, ann] = [yield* server('b.t'), yield* user('ann', 'JOIN #a')];
  yield* ann.gets('PRIVMSG #a :Hi');
  yield* a.gets(':x PRIVMSG #a :Ho', ':ann PRIVMSG #a :Hi');
  yield* b.gets([':x PRIVMSG #a :Wrong side', ':nobody PRIVMSG #a :Unknown']);
  yield* ann.hears(':x!f@far PRIVMSG #a :Ho');
});

it('queries and their answers cross the tree', function* ({ user, server }) {
  const [a, ann] = [yield* server('a.t', ...far('x')), yield* user('ann')];
  yield* ann.gets(['TIME a.*', 'TRACE x'], '200 Link botworlds-1 x :a.t');
  yield* a.gets(
    [':a.t 391 ann a.t :Noon', ':x SUMMON y s.t'],
    ':ann TIME :a.t',
    ':ann TRACE :x',
    '445 :SUMMON has been disabled',
  );
  yield* ann.hears(':a.t 391 ann a.t :Noon');
});

it('a split takes all that lay behind the link', function* ({ user, server }) {
  const a = yield* server('a.t', ':a.t SERVER c.t 2 :C', ...far('x', 'c.t'), ':x JOIN #a');
  const [b, ann] = [yield* server('b.t'), yield* user('ann', 'JOIN #a')];
  a.connection.socket.close();
  yield* ann.hears(':x!f@far QUIT :s.t a.t');
  yield* b.hears(
    ':x QUIT :s.t a.t',
    ':s.t SQUIT c.t :Connection closed',
    ':s.t SQUIT a.t :Connection closed',
  );
});

it(
  'SQUIT travels to the link, and CONNECT dials a listed server',
  function* ({ user, server, context }) {
    const accepted = yield* context.listen({ host: context.local.host, port: 7000 });
    const a = yield* server('a.t', ':a.t SERVER c.t 2 :C');
    const ann = yield* user('ann', 'OPER root opensesame');
    yield* ann.gets(
      ['SQUIT c.t :Far', 'SQUIT a.t :Near', 'CONNECT z.t', 'CONNECT b.t 7000'],
      '402 z.t :No such server',
    );
    yield* a.hears(
      ':ann SQUIT c.t :Far',
      ':s.t SQUIT a.t :Near',
      'ERROR :Closing link: a.t (Near)',
    );
    yield* accepted[0].expect('PASS :bridge\r\nSERVER s.t 1 :A botworlds server\r\n');
    accepted[0].send('PASS wrong\r\nSERVER b.t 1 :B\r\n');
    yield* sleep(20);
    expect(accepted[0].unread.toString()).toContain('Access denied');
  },
  { links: ['a.t', 'b.t 10.0.0.2:1'] },
);

it('a collision kills both, and a rename that escaped the KILL too', function* ({ user, server }) {
  const [a, ann] = [yield* server('a.t'), yield* user('ann')];
  yield* a.gets(
    [...far('ANN'), ':ANN NICK bob'],
    ':s.t KILL ann :s.t (Nick collision)',
    ':s.t KILL bob :Nick collision',
  );
  expect((yield* ann.say()).slice(0, 2)).toEqual([
    ':s.t 436 ann ann :Nickname collision KILL',
    ':s.t KILL ann :s.t (Nick collision)',
  ]);
});

it('a KICK from afar is confirmed with a PART', function* ({ user, server }) {
  const a = yield* server('a.t', ...far('x'), ':x JOIN #a');
  yield* user('ann', 'JOIN #a');
  yield* a.gets(':x KICK #a ann :Out', ':ann PART #a');
});

it('of two keys or limits that meet in a burst, the greater stays', function* ({ user, server }) {
  const ann = yield* user('ann', 'JOIN #a', 'MODE #a +kl m 5');
  yield* server('a.t', ':a.t MODE #a +kli a 9');
  yield* ann.gets('MODE #a', '324 #a +ikl m 9');
});
