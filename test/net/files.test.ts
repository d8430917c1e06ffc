import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { store } from '../../src/actors/files.js';
import { DiskFiles } from '../../src/net/sockets/files.js';
import { scratch } from '../support/processes.js';

test('a file gets its name only when whole, and never that of another', () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.txt'), 'old');
  const files = new DiskFiles(folder);
  files.draft().write(Buffer.from('half'));
  expect(store(files, '../a.txt', Buffer.from('new'))).toBe('a-2.txt');
  expect(readdirSync(folder).filter((name) => !name.startsWith('.'))).toEqual(['a-2.txt', 'a.txt']);
  files.discardDrafts();
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([
    'new',
    'old',
  ]);
});
