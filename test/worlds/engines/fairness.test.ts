import { expect, test } from 'vitest';
import { worldModule as crimp } from '../../../src/bots/crimp/index.js';
import { worldModule as crp } from '../../../src/bots/crp/index.js';
import { worldModule as binary } from '../../../src/bots/rooms-binary/index.js';
import { worldModule as json } from '../../../src/bots/rooms-json/index.js';
import { worldModule as text } from '../../../src/bots/rooms-text/index.js';
import { sleep } from '../../../src/worlds/checking/script.js';
import { Posts } from '../../../src/worlds/crimp/server/posts.js';
import { writeUtf } from '../../../src/worlds/engines/rooms/codec/java-utf.js';
import { Inbox } from '../../../src/worlds/rooms-text/codec/files.js';
import { converse, simulate } from '../../support/runs.js';

// What one client of a chat over TCP can and cannot do to another.

function* crimpSays(connection, ...pairs) {
  for (const [request, reply] of pairs) {
    connection.send(writeUtf(request));
    yield* connection.expect(writeUtf(reply));
  }
}

test('crimp: a hog has half of the rooms, and once it has gone they make way', () =>
  converse(
    crimp,
    function* (context) {
      const [hog, ann, bob] = [
        yield* context.connect(),
        yield* context.connect(),
        yield* context.connect(),
      ];
      yield* crimpSays(
        hog,
        ['h CTRM a', 'OK_CTRM'],
        ['h CTRM b', 'OK_CTRM'],
        ['h CTRM c', 'ERR_TOOMANYROOMS'],
      );
      yield* crimpSays(
        ann,
        ['ann CTRM d', 'OK_CTRM'],
        ['ann CTRM e', 'OK_CTRM'],
        ['ann JOIN a', 'OK_JOIN'],
      );
      yield* crimpSays(bob, ['bob CTRM f', 'ERR_TOOMANYROOMS']);
      hog.socket.close();
      yield* sleep(100);
      yield* crimpSays(bob, ['bob CTRM f', 'OK_CTRM'], ['bob LSRM', 'a\nd\ne\nf']);
    },
    { maxRooms: 4 },
  ));

test('crimp: a namesake cannot pass for the user who had the name first', () =>
  converse(crimp, function* (context) {
    const [ann, eve] = [yield* context.connect(), yield* context.connect()];
    yield* crimpSays(ann, ['ann CTRM tea', 'OK_CTRM'], ['ann JOIN tea', 'OK_JOIN']);
    yield* crimpSays(eve, ['ann JOIN tea', 'OK_JOIN'], ['ann POST tea hi', 'OK_POST']);
    yield* crimpSays(ann, ['ann LSMB tea', 'ann\nann~2'], ['ann RETV tea', 'ann~2: hi']);
  }));

test('crimp: a flood under ever new names crowds out only itself', () => {
  const posts = new Posts();
  posts.add('ann', 'first');
  for (let n = 100; n < 200; n++) posts.add(`hog${n}`, 'x'.repeat(4000));
  expect([posts.lines[0], posts.kept[1].user, posts.kept.length]).toEqual([
    'ann: first',
    'hog184',
    17,
  ]);
});

const frame = (type, response, ...fields) =>
  String.fromCharCode(type, response, 0, 0, 0)
    .concat(...fields.map((field) => field.padEnd(16, '\0')))
    .padEnd(293, '\0');

test('rooms-binary: nobody chats, joins or makes an account under a guest’s name', () =>
  converse(
    binary,
    function* (context) {
      const [ann, eve] = [yield* context.connect(), yield* context.connect()];
      const [LOGIN, JOIN, CHAT, SUCCESS, INVALID_LOGIN] = [1, 2, 4, 1, 2];
      for (const [connection, type, response, ...fields] of [
        [ann, JOIN, SUCCESS, 'ann', 'tea'],
        [eve, JOIN, SUCCESS, 'eve', 'tea'],
        [eve, CHAT, INVALID_LOGIN, 'ann', 'tea', 'I resign'],
        [eve, JOIN, INVALID_LOGIN, 'ann', 'mars'],
        [eve, LOGIN, INVALID_LOGIN, 'ann', 'mine'],
        [ann, LOGIN, SUCCESS, 'ann', 'hers'],
      ]) {
        connection.send(frame(type, 0, ...fields));
        yield* connection.expect(frame(type, response, ...(type === LOGIN ? ['ann'] : fields)));
      }
    },
    { hashCost: 1 },
  ));

test('rooms-binary: a full server drops a hog’s accounts, and never a person’s', () =>
  converse(
    binary,
    function* (context) {
      const [LOGIN, SUCCESS, INVALID_LOGIN] = [1, 1, 2];
      function* visit(password, ...names) {
        const connection = yield* context.connect();
        for (const name of names) connection.send(frame(LOGIN, 0, name, password));
        yield* sleep(100);
        connection.socket.close();
        yield* sleep(100);
        return connection.unread[1];
      }
      yield* visit('hers', 'ann');
      yield* visit('oink', 'hog1', 'hog2');
      yield* visit('his', 'bob');
      expect(yield* visit('hers', 'cat')).toBe(SUCCESS);
      expect(yield* visit('hers', 'dot')).not.toBe(SUCCESS);
      for (const name of ['ann', 'bob', 'cat'])
        expect(yield* visit('stolen', name)).toBe(INVALID_LOGIN);
    },
    { hashCost: 1, maxAccounts: 4 },
  ));

test('rooms-json: a namesake is turned away', () =>
  converse(json, function* (context) {
    const [ann, eve] = [yield* context.connect(), yield* context.connect()];
    ann.send('{"status":2,"username":"ann"}');
    yield* ann.expect('{"status":2147483650,"username":"SERVER","message":""}');
    eve.send('{"status":1,"username":"ann"}');
    yield* eve.expectClose();
  }));

test('crp: two users have at most ten sessions with each other', () =>
  converse(
    crp,
    function* (context) {
      const message = (...lines) => [...lines, '', '\0', ''].join('\r\n');
      const pair = ['SourceUser=annie', 'TargetUser=bobby'];
      const users = { annie: yield* context.connect(), bobby: yield* context.connect() };
      for (const [id, user] of Object.entries(users)) {
        for (const type of ['REG', 'SIGN']) {
          user.send(message(type, `UserID=${id}`, 'Password=secret1'));
          yield* user.expect(message(type, 'Status=Successful', `UserID=${id}`));
        }
      }
      for (let n = 1; n <= 11; n++) {
        users.annie.send(message('INVT', ...pair));
        yield* users.bobby.expect(message('INVT', ...pair));
        users.bobby.send(message('RSP', 'Status=Accepted', ...pair));
        const accepted = ['Status=Accepted', `SessionID=S${String(n).padStart(5, '0')}`];
        yield* users.bobby.expect(
          message('RSP', ...(n < 11 ? accepted : ['Status=Failed']), ...pair),
        );
      }
    },
    { hashCost: 1 },
  ));

test('rooms-text: files begun under a thousand nicks do not push out another', () => {
  const inbox = new Inbox();
  const piece = (user, offset) => ({ user, name: 'a', offset, size: 2, bytes: Buffer.from('x') });
  inbox.add(piece('ann', 0));
  for (let n = 0; n < 1000; n++) inbox.add(piece(`hog${n}`, 0));
  expect(inbox.add(piece('ann', 1)).bytes.toString()).toBe('xx');
});

test.each([
  ['crp', crp],
  ['rooms-binary', binary],
])('%s: a bot whose name has another’s password takes a new one', async (_, worldModule) => {
  process.env.OWNER_PASSWORD = 'secret1';
  const { entries, violations } = await simulate(worldModule, {
    settings: { name: 'annie', remarks: 2, hashCost: 1 },
    bots: [
      { bot: 'regular', settings: { password: 'env:OWNER_PASSWORD' } },
      { bot: 'regular', name: 'late', at: '2s' },
    ],
  });
  const own = entries.filter(({ host }) => host === 'late');
  expect(own.find(({ type }) => type === 'log').text).toMatch(
    /^the name annie is taken, so it tries annie\d{3}$/,
  );
  expect([own.find(({ type }) => type === 'finish').verdict.ok, violations]).toEqual([true, []]);
});

test.each([
  ['crimp', crimp],
  ['crp', crp],
  ['rooms-binary', binary],
  ['rooms-json', json],
  ['rooms-text', text],
])('%s: a client that died unheard is heard as soon as it is back', async (_, worldModule) => {
  const { entries, violations } = await simulate(worldModule, {
    settings: { remarks: 14 },
    bots: [
      { bot: 'regular', name: 'annie' },
      { bot: 'regular', name: 'bobby', at: '6s' },
    ],
    faults: [
      { at: '3s', partition: ['annie'], for: '2s' },
      { at: '4s', crash: 'annie', for: '2s' },
    ],
  });
  const heard = entries.filter(({ host, type }) => host === 'bobby' && type === 'heard');
  const said = entries.find(
    ({ host, type, t, message }) =>
      host === 'annie' &&
      type === 'sent' &&
      t > 6000 &&
      /\(\d+\)/.test(message.text ?? message.body) &&
      /lobby|S\d{5}/.test(JSON.stringify(message)),
  ).message;
  const words = (said.text ?? said.body).replace(/.*#RMS#/, '');
  expect(heard.some(({ message }) => (message.text ?? message.body).includes(words))).toBe(true);
  expect(violations).toEqual([]);
});
