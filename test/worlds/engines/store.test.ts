import { expect, test } from 'vitest';
import * as z from 'zod';
import { MemoryFiles } from '../../../src/net/memory/files.js';
import { Accounts } from '../../../src/worlds/engines/rooms/server/accounts.js';
import { Store } from '../../../src/worlds/engines/store.js';

const HEADER = '{"store":"words","version":1}\n';

function disk(text) {
  const files = new MemoryFiles({ kept() {}, appended() {} }, { now: () => 0 });
  if (text !== undefined) files.write('words.jsonl', Buffer.from(text));
  const logged = [];
  let draws = 0;
  const secrets = { bytes: (n) => Buffer.alloc(n, ++draws) };
  const host = { files, secrets, log: (line) => logged.push(line), note() {} };
  /** A server's life, whose state is its last two words. */
  const start = () => {
    const store = new Store(host, {
      name: 'words',
      record: z.string(),
      snapshot: () => words.slice(-2),
    });
    const words = store.load();
    return { words, add: (word) => (words.push(word), store.append(word)) };
  };
  return {
    host,
    files,
    logged,
    start,
    read: (name = 'words.jsonl') => files.read(name)?.toString(),
  };
}

test('each change is a line, and outlives a crash', () => {
  const { start, files, read } = disk();
  ['a', 'b\nc'].forEach(start().add);
  files.crash();
  expect(read()).toBe(`${HEADER}"a"\n"b\\nc"\n`);
  expect(start().words).toEqual(['a', 'b\nc']);
});

test('the file does not grow for ever, however often the server restarts', () => {
  const { start, files } = disk();
  for (let n = 0; n < 30; n++) start().add('x'.repeat(100_000));
  expect(files.sizeOf('words.jsonl')).toBeLessThan(1_100_000);
  expect(files.names()).toEqual(['words.jsonl']);
});

test.each([
  ['', 'is damaged in line 1'],
  [`${HEADER}"a"\n7\n"b"\n`, 'is damaged in line 3'],
  ['{"store":"words","version":2}\n', 'has format version 2, and this release reads only 1'],
  ['{"store":"other","version":1}\n', 'belongs to another kind of server'],
])('%j is reported, and left alone', (text, reason) => {
  const { start, read } = disk(text);
  expect(start).toThrow(`words.jsonl ${reason}; it was left as it is`);
  expect(read()).toBe(text);
});

test('a torn last line is reported and left out, and the file is copied before it changes', () => {
  const { start, read, logged } = disk(`${HEADER}"a"\n"b`);
  start().add('c');
  expect(logged).toEqual(['words.jsonl ends in a part of a line, which is left out']);
  expect([read(), read('words.jsonl.torn')]).toEqual([`${HEADER}"a"\n"c"\n`, `${HEADER}"a"\n"b`]);
});

test('what a full disk refused is reported, and written with the next change', () => {
  const { start, files, logged, read } = disk(HEADER);
  const { add } = start();
  files.append = () => {
    throw new Error('no space');
  };
  ['a', 'b'].forEach(add);
  expect(logged).toEqual([expect.stringMatching(/^cannot write words.jsonl.*no space/)]);
  expect(read()).toBe(`${HEADER}"a"\n"b"\n`);
});

test('a folder that nobody chose is neither read nor written', () => {
  const { start, files, logged, read } = disk('junk');
  files.isDefault = true;
  ['a', 'b'].forEach(start().add);
  expect([read(), logged]).toEqual(['junk', ['words.jsonl is kept only with --out DIR']]);
});

test('accounts are stored as salted hashes, and outlive a change of the hash’s cost', () => {
  const { host, read } = disk();
  const accounts = new Accounts(host, { hashCost: 1, maxAccounts: 9 }, 'crp');
  for (const name of ['ann', 'bob']) accounts.register(1, name, 'secret1');
  const text = read('crp-accounts.jsonl');
  expect(new Set(text.match(/"hash":"\w+"/g)).size).toBe(2);
  expect(text).not.toContain('secret1');
  const later = new Accounts(host, { hashCost: 2, maxAccounts: 9 }, 'crp');
  expect(['secret1', 'Secret1'].map((each) => later.verify('ann', each))).toEqual([true, false]);
  expect(() => new Accounts(host, { maxAccounts: 1 }, 'crp')).toThrow('holds 2 accounts');
});
