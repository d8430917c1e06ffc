import { expect, test } from 'vitest';
import { store } from '../../src/actors/files.js';
import { withQuota } from '../../src/actors/quota.js';
import { CATALOGUE } from '../../src/catalogue.js';
import { DiskFiles } from '../../src/net/sockets/files.js';
import { scratch } from '../support/processes.js';

test('the limit counts what is already there, and a discarded draft frees its room', () => {
  const disk = new DiskFiles(scratch());
  disk.write('earlier', Buffer.alloc(1000));
  const folder = withQuota(disk, 2 * 4096 + 1500, { now: () => 0 });
  expect(() => store(folder, 'large', Buffer.alloc(501))).toThrow('the storeLimit of 9692 bytes');
  const draft = folder.draft();
  draft.write(Buffer.alloc(500));
  draft.discard();
  store(folder, 'small', Buffer.alloc(500));
  expect(disk.names()).toEqual(['earlier', 'small']);
});

test('a deleted file frees its room within a second or so, and a draft keeps its own', () => {
  const disk = new DiskFiles(scratch());
  let nowMs = 0;
  const folder = withQuota(disk, 2 * 4096 + 1000, { now: () => nowMs });
  store(folder, 'old', Buffer.alloc(500));
  folder.draft().write(Buffer.alloc(500));
  disk.remove('old');
  expect(() => store(folder, 'soon', Buffer.alloc(500))).toThrow('storeLimit');
  nowMs = 1100;
  expect(() => store(folder, 'large', Buffer.alloc(501))).toThrow('storeLimit');
  expect(store(folder, 'new', Buffer.alloc(500))).toBe('new');
});

test.each(['mars', 'mars-udp', 'udp-p2p', 'p2p-cp', 'ivcm', 'irc', 'rooms-text'])(
  '%s has the limit',
  async (name) => {
    const { world } = (await CATALOGUE[name]()).worldModule;
    expect(world.storeLimit(world.settings.parse({ storeLimit: 5 }))).toBe(5);
  },
);
