import { isUtf8 } from 'node:buffer';
import { expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/irc/index.js';
import { Client } from '../../../src/bots/irc/client/index.js';
import { line, toWire } from '../../../src/worlds/irc/codec/index.js';
import { journalled } from '../engines/chat-world.js';

const LONG = toWire('漢'.repeat(160));

function broken({ entries, runInfo, virtualMs }) {
  const invariants = [];
  const checker = worldModule.world.invariants(
    runInfo,
    (id) => invariants.push(id),
    () => {},
  );
  entries.forEach((entry) => checker.see(entry));
  checker.end(virtualMs);
  return invariants;
}

/** A user whose every text is too long. `shift` moves the cuts through the bytes of a character. */
function visit(shift) {
  const text = 'x'.repeat(shift) + LONG;
  const start = (host, config) => {
    const client = new Client(host, config, text);
    host.subscribe(client.connect('ann'), () => host.finish({ ok: true, text: 'left' }));
    const lines = [
      line('JOIN', '#a'),
      line('TOPIC', '#a', text),
      line('AWAY', text),
      line('WHOIS', 'ann'),
      line('PRIVMSG', 'ann', text),
      line('PRIVMSG', text, 'hi'),
      line('KICK', '#a', 'ann', text),
      line('QUIT', text),
    ];
    host.clock.after(2000, () => lines.forEach((each) => client.send(each)));
  };
  return journalled(
    { ...worldModule, bots: { ann: { start } } },
    { settings: { floodPenalty: 0 }, bots: [{ bot: 'ann', name: 'ann' }] },
  );
}

test.each([0, 1, 2])('every text is cut between characters, shifted by %i', async (shift) => {
  const run = await visit(shift);
  const sent = run.entries.filter(({ type, host }) => type === 'sent' && host !== 'ann');
  const bytes = Buffer.concat(sent.map(({ bytes }) => bytes));
  expect(bytes.toString()).toMatch(/ TOPIC #a :x*漢{82,83}\r\n[^]* KICK #a ann :x*漢+\r\n/);
  expect(isUtf8(bytes)).toBe(true);
  expect(broken(run)).toEqual([]);
});

test('a topic that ends in half a character is a fault, but not in an old trace', async () => {
  const run = await visit(0);
  const halved = (bytes) =>
    Buffer.from(
      bytes.toString('latin1').replace(/(?<= :)(\xe6\xbc\xa2){83}(?=\r)/g, '$&\xe6'),
      'latin1',
    );
  const entries = run.entries.map((entry) =>
    entry.type === 'sent' && entry.host !== 'ann'
      ? { ...entry, bytes: halved(entry.bytes) }
      : entry,
  );
  expect(broken({ ...run, entries })).toEqual(['right-reply']);
  const old = entries.filter(({ note }) => note?.type !== 'keepsCharacters');
  expect(broken({ ...run, entries: old })).toEqual([]);
});
