import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { store } from '../../../src/actors/files.js';
import { DiskFiles } from '../../../src/net/sockets/files.js';
import { FileShares } from '../../../src/worlds/engines/file-shares.js';

test('a peer fills half of the store, and has room again when a file is taken out', () => {
  const path = mkdtempSync(join(tmpdir(), 'botworlds-'));
  onTestFinished(() => rmSync(path, { recursive: true }));
  const shares = new FileShares(new DiskFiles(path), 60_000);
  const send = (peer) => store(shares.of(peer), 'f', Buffer.alloc(10_000));
  expect([send('ada'), send('ada')]).toEqual(['f', 'f-2']);
  expect(() => send('ada')).toThrow('ada has used its 30000 bytes');
  expect(send('ben')).toBe('f-3');
  rmSync(join(path, 'f-2'));
  expect(send('ada')).toBe('f-2');
});
