import { expect, test } from 'vitest';
import { withQuota } from '../../../src/actors/quota.js';
import { MemoryFiles } from '../../../src/net/memory/files.js';
import { Archive } from '../../../src/worlds/engines/photos/archive.js';
import { SharedArchive } from '../../../src/worlds/engines/photos/shared-archive.js';

const LIMIT_BYTES = 1_000_000;
/** So many hundredths of the limit, with what a file costs. */
const percent = (n) => Buffer.alloc(n * 10_000 - 4096);

function store() {
  const clock = { nowMs: 0, now: () => clock.nowMs };
  const disk = new MemoryFiles({ kept() {}, appended() {} }, clock);
  const folder = withQuota(disk, LIMIT_BYTES, clock);
  const archive = new Archive(folder, { stem: 'f', extension: '' });
  const shares = new SharedArchive(archive, folder, LIMIT_BYTES);
  const of = (host, port = 1) => shares.of({ host, port });
  const begin = (n, ...from) => {
    const deposit = of(...from).deposit();
    try {
      deposit.write(percent(n));
    } catch (error) {
      deposit.discard();
      throw error;
    }
    return deposit;
  };
  return { clock, disk, of, begin, upload: (...what) => begin(...what).keep() };
}

test('one file may take all the room, also after a line in the log', () => {
  expect(store().upload(100, 'ann')).toBe('f001');
  const { of, upload } = store();
  of('ann').append('log', Buffer.alloc(100));
  expect(upload(99, 'ann')).toBe('f001');
});

test.each([
  ['files', ({ upload }) => upload(25, 'hog')],
  ['unfinished files', ({ begin }) => begin(25, 'hog')],
  ['log', ({ of }) => of('hog').append('log', Buffer.alloc(250_000))],
])('a socket’s %s stop at half, and its neighbour is served', (_, grab) => {
  const shared = store();
  grab(shared);
  grab(shared);
  expect(() => grab(shared)).toThrow('it has had its half of the storeLimit');
  expect(shared.upload(30, 'hog', 2)).toMatch(/^f00[13]$/);
});

test('a hog that keeps coming back leaves a tenth, and deleted files make room for it', () => {
  const { clock, disk, upload } = store();
  for (let port = 1; port <= 9; port++) upload(10, 'hog', port);
  expect(() => upload(1, 'hog', 10)).toThrow('the last tenth of the storeLimit');
  expect(upload(10, 'ann')).toBe('f010');
  for (const name of disk.names()) disk.remove(name);
  clock.nowMs = 2000;
  expect(upload(45, 'hog', 1)).toBe('f011');
});

test('an unfinished file of over half gives way, but only when another has no room', () => {
  const { disk, begin, upload } = store();
  const large = begin(95, 'here', 1);
  expect(upload(4, 'here', 2)).toBe('f001');
  large.write(Buffer.alloc(1));
  expect(upload(4, 'here', 3)).toBe('f002');
  expect(() => large.keep()).toThrow('it was over half the storeLimit');
  expect(disk.names()).toEqual(['f001', 'f002']);
});
