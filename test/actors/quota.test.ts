import { expect, test } from 'vitest';
import { store } from '../../src/actors/files.js';
import { withQuota } from '../../src/actors/quota.js';
import { CATALOGUE } from '../../src/catalogue.js';
import { DiskFiles } from '../../src/net/sockets/files.js';
import { scratch } from '../support/processes.js';

test('the limit counts what is already there, and a discarded draft frees its room', () => {
  const disk = new DiskFiles(scratch());
  disk.write('earlier', Buffer.alloc(1000));
  const folder = withQuota(disk, 2 * 4096 + 1500);
  expect(() => store(folder, 'large', Buffer.alloc(501))).toThrow('the storeLimit of 9692 bytes');
  const draft = folder.draft();
  draft.write(Buffer.alloc(500));
  draft.discard();
  store(folder, 'small', Buffer.alloc(500));
  expect(disk.names()).toEqual(['earlier', 'small']);
});

test.each(['mars', 'mars-udp', 'udp-p2p', 'p2p-cp', 'ivcm', 'irc', 'rooms-text'])(
  '%s has the limit',
  async (name) => {
    const { world } = (await CATALOGUE[name]()).worldModule;
    expect(world.storeLimit(world.settings.parse({ storeLimit: 5 }))).toBe(5);
  },
);
