import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/psi/index.js';
import { findingsOf } from '../../../src/lab/check/result.js';
import { simulate } from '../../../src/index.js';
import { checkInMemory, failedIn } from '../../support/checks.js';
import { written } from '../../support/programs.js';

const SOUND = readFileSync('examples/psi-server/server.mjs', 'utf8');

/** The example server, with each first text of a pair replaced by the second. */
function serverWith(...changes) {
  let source = SOUND;
  for (const [from, to] of changes) {
    expect(source).toContain(from);
    source = source.replace(from, to);
  }
  return `${written('server.mjs', source)} {port}`;
}

const checked = (server, only) => checkInMemory(worldModule, { server, only });
const ON_ERROR = "socket.on('error', ({ message }) => console.log(`lost a robot: ${message}`));";
const SURVIVES = 'A server goes on serving, whatever one client does';

test('a server may send commands ahead, pad its code, and read +1 as 1', async () => {
  const server = serverWith(
    [
      'const command = (text) => this.askFor(/^OK (-?\\d+) (-?\\d+)$/, text, 10);',
      `const position = (text) => this.askFor(/^OK ([+-]?\\d+) ([+-]?\\d+)$/, text, 10);
      const command = async (text) => {
        await position(['103 TURN LEFT', '104 TURN RIGHT', text].join(END));
        await position();
        return position();
      };`,
    ],
    ['% 65536), 5);', "% 65536).padStart(5, '0'), 5);"],
  );
  expect(failedIn(await checked(server))).toEqual([]);
  expect(await simulate('psi', { server, net: 'lossy' })).toMatchObject({ violations: [] });
});

test('a server that a reset kills is one finding, and is started again', async () => {
  const results = await checked(serverWith([ON_ERROR, '']));
  expect(results.filter(({ status }) => status !== 'passed')).toMatchObject([
    { id: 'disconnect/reset', rule: SURVIVES, got: expect.stringContaining('ECONNRESET') },
  ]);
});

test('a server that hangs once a robot has hung up is one finding', async () => {
  const server = serverWith(
    [
      ON_ERROR,
      `${ON_ERROR} socket.on('end', () => (globalThis.isStuck ||= !socket.writableEnded));`,
    ],
    ['if (this.socket.writable)', 'if (this.socket.writable && !globalThis.isStuck)'],
  );
  const results = await checked(server);
  expect(findingsOf(results)).toEqual([{ rule: SURVIVES, checks: ['disconnect/close'] }]);
  expect(results.find(({ id }) => id === 'disconnect/close').got).toContain('it hung');
});

test('a server that loses what comes with the confirmation is found out', async () => {
  const server = serverWith(["this.send('200 OK');", "this.send('200 OK'); this.held = '';"]);
  expect(failedIn(await checked(server, ['framing']))).toEqual([
    'framing/recharging-after-confirmation',
  ]);
});

test('one fault that many checks meet is one finding', async () => {
  const server = serverWith(["Buffer.from(name, 'latin1')", 'Buffer.from(name)']);
  expect(findingsOf(await checked(server, ['name', 'key']))).toMatchObject([
    { checks: ['name/high-bytes', 'name/utf-8'] },
  ]);
});

test.each([
  ["socket.write('100 LOGIN\\r\\n')", 'the edition of 2017'],
  ["socket.on('data', () => socket.write('20576\\x07\\b'))", 'the edition of 2018–2019'],
])('a server that does %s is told that it speaks %s', async (greeting, edition) => {
  const source = `require('net').createServer((socket) => ${greeting}).listen(process.env.PORT)`;
  const [first, ...rest] = await checked(written('old.cjs', source));
  expect(first).toMatchObject({ status: 'failed', diagnosis: expect.stringContaining(edition) });
  expect(new Set(rest.map(({ status }) => status))).toEqual(new Set(['skipped']));
});

test.each([
  ['never closes', 'socket.end();', '', 'does not close'],
  ['misspells an error', "Refusal('303 KEY OUT", "Refusal('303 KEY_OUT", 'misspells'],
])('a server that %s is told so once', async (_, from, to, diagnosis) => {
  const results = await checked(serverWith([from, to]), ['key', 'confirmation']);
  const [finding, ...others] = findingsOf(results);
  expect(others).toEqual([]);
  expect(results.find(({ id }) => id === finding.checks[0]).diagnosis).toContain(diagnosis);
});
