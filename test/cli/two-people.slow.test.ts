import { randomBytes } from 'node:crypto';
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { CATALOGUE } from '../../src/catalogue.js';
import { listening, scratch } from '../support/processes.js';
import { atTerminal } from '../support/terminal.js';

const QUESTION = 'all right, съешь же ещё этих булок?';
const ANSWER = 'quite so, да выпей чаю';
const FILE = 'моё фото.png';
/** The worlds in which people do not talk to each other. */
const NO_CHATS = ['robot-world', 'labyrinth', 'psi', 'mars', 'mars-udp', 'vk-rpc'];

/** Both come to the server, and wait until it has let them in. Each learns their own name. */
const atServer = (isIn) => async (play, server) => {
  const people = [play(server), play(server)];
  for (const person of people) person.name = (await person.sees(isIn))[1];
  return people;
};
const inLobby = atServer(/^(\w+) joined #?lobby/);

/** A row of the table of reachable nodes. */
const routeTo = ({ name }) => `^(?!\\s*\\d+\\.\\d{3} ).* ${name} +\\d`;

async function inMesh(play, server) {
  const people = await atServer(/others know you as (\S+)/)(play, server);
  const [ada, bob] = people;
  await Promise.all([ada.sees(routeTo(bob)), bob.sees(routeTo(ada))]);
  return people;
}

const sendInMesh = (ada, bob) => bob.type(`/send ${ada.name} ${FILE}`);

/** How two people meet in each world, and how the second sends the first a file where that can be done. */
const CHATS = {
  irc: {
    meet: atServer(/^(\S+) in #botworlds/),
    savedAs: () => 'моё_фото.png',
    async send(ada, bob) {
      bob.type(`/dcc send ${ada.name} ${FILE}`);
      await ada.sees(/ offers /);
      ada.type(`/dcc accept ${bob.name}`);
    },
  },
  crimp: { meet: inLobby },
  crp: {
    async meet(play, server) {
      const people = [play(server), play(server)];
      for (const person of people) {
        await person.sees(/^Password for/);
        // Even with one password, they are two users.
        person.type('sesame1');
        person.name = (await person.sees(/^(\w+) is here/))[1];
      }
      const [ada, bob] = people;
      ada.type(`/invite ${bob.name}`);
      await bob.sees(/ invites you: \/accept or/);
      bob.type('/accept');
      await Promise.all(people.map((person) => person.sees(/ is with /)));
      return people;
    },
  },
  'rooms-text': {
    meet: inLobby,
    savedAs: () => 'моё_фото.png',
    send: (ada, bob) => bob.type(`/file ${ada.name} ${FILE}`),
  },
  'rooms-binary': { meet: inLobby },
  'rooms-json': { meet: inLobby },
  'udp-chat': { meet: atServer(/^(\S+) is here/) },
  simp: {
    async meet(play, server) {
      const ada = play(server);
      await ada.sees(/^in a chat with/);
      ada.type('/leave');
      await ada.sees(/^left the chat/);
      const bob = play((await ada.sees(/others can call you at (\S+:\d+)/))[1]);
      await ada.sees(/invites you/);
      ada.type('/accept');
      await Promise.all([ada.sees(/^in a chat with (?!server)/), bob.sees(/^in a chat with/)]);
      return [ada, bob];
    },
  },
  'udp-p2p': {
    async meet(play, server) {
      const ada = play(server);
      const bob = play((await ada.sees(/others know you as (\S+:\d+)/))[1]);
      const [, address] = await bob.sees(/others know you as (\S+:\d+)/);
      await Promise.all([ada.sees(`connected to ${address}`), bob.sees(/connected to/)]);
      return [ada, bob];
    },
    send: (_, bob) => bob.type(`/send ${FILE}`),
  },
  'p2p-cp': { meet: inMesh, send: sendInMesh },
  // The protocol carries no file names.
  ivcm: { meet: inMesh, send: sendInMesh, savedAs: (bob) => `${bob.name}.bin` },
  nmp: { meet: inMesh },
};

/** A line of the conversation. The traffic's lines begin with a time. */
const spoken = (text) => `^(?!\\s*\\d+\\.\\d{3} |> ).*: .*${text.replace('?', '\\?')}`;

test.each(Object.keys(CATALOGUE).filter((world) => !NO_CHATS.includes(world)))(
  'in %s two people with default options talk in Cyrillic, and send a file where there are files',
  async (world) => {
    const { meet, send, savedAs = () => FILE } = CHATS[world];
    const server = await listening(['serve', world, '--port', 0], { cwd: scratch() });
    onTestFinished(server.stop);
    const play = (address) => {
      const folder = realpathSync(scratch());
      const person = { ...atTerminal(['play', world, address], folder), folder };
      onTestFinished(person.kill);
      return person;
    };
    const [ada, bob] = await meet(play, server.address);
    ada.type(QUESTION);
    await bob.sees(spoken(QUESTION));
    bob.type(ANSWER);
    await ada.sees(spoken(ANSWER));
    expect(ada.rows() + bob.rows()).not.toMatch(/\\xd[01]|[ÐÑ]|\\u\{/);
    if (send) {
      const bytes = randomBytes(30_000);
      writeFileSync(join(bob.folder, FILE), bytes);
      await send(ada, bob);
      const [, path] = await ada.sees(/^saved 30000 bytes as (.*\S)/);
      expect(path).toBe(join(ada.folder, savedAs(bob)));
      expect(readFileSync(path).equals(bytes)).toBe(true);
    }
    for (const person of [ada, bob]) person.type('/quit');
    expect(await Promise.all([ada.done, bob.done])).toEqual([0, 0]);
    expect(ada.rows() + bob.rows()).not.toContain('sesame');
  },
  240_000,
);
