import { expect, test } from 'vitest';
import { Trace } from '../../src/lab/trace/reader.js';
import { checkRecording } from '../../src/lab/trace/recording.js';
import { written } from '../support/programs.js';

const SERVER = { host: '127.0.0.1', port: 3999 };
const CLIENT = { host: '127.0.0.1', port: 50_000 };
const LOGIN = ['Oompa Loompa', '107 KEY REQUEST', '0', '64907', '8389', '200 OK\x07\b102 MOVE'];

/** A recording of one conversation in psi, whose texts are the robot's and the server's in turn. */
async function checked(source, texts) {
  const isBot = source === 'bot';
  const at = isBot
    ? { host: 'sound-1', link: 'server#1', peer: '127.0.0.1:3999' }
    : { host: 'server', link: 'client-1', peer: 'client-1' };
  const scenario = { world: 'psi', ...(isBot && { bots: [{ bot: 'sound' }] }) };
  const peers = isBot ? [at.peer] : [];
  const [local, remote] = isBot ? [CLIENT, SERVER] : [SERVER, CLIENT];
  const lines = [
    { format: 1, source, name: 'psi', seed: 1, net: 'lan', scenario, peers },
    { t: 0, ...at, type: 'open', local, remote, dialled: isBot },
    ...texts.map((text, n) => ({
      ...{ t: n, ...at, bytes: { $bytes: btoa(`${text}\x07\b`) } },
      ...((n % 2 === 0) === isBot ? { type: 'sent', message: { type: 'x' } } : { type: 'read' }),
    })),
    { type: 'end' },
  ];
  const text = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
  return checkRecording(await Trace.open(written('run.jsonl', text)));
}

test.each(['proxy', 'bot'])('a recording by %s may take any route', async (source) => {
  const trip = [...LOGIN, 'OK 1 0', '102 MOVE', 'OK 0 0', '105 GET MESSAGE', 'Hi', '106 LOGOUT'];
  expect(await checked(source, trip)).toEqual({ violations: [], doubts: [] });
});

test.each(['proxy', 'bot'])('a recording by %s shows the server’s bug', async (source) => {
  const { violations } = await checked(source, [...LOGIN, 'OK 1 0', '105 GET MESSAGE']);
  expect(violations).toMatchObject([{ invariant: 'pick-up-at-target', atMs: 7 }]);
});
