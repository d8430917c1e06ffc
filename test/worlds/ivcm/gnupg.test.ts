import { execFileSync, spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { worldModule } from '../../../src/bots/ivcm/index.js';
import { decrypt, unsealKey } from '../../../src/worlds/ivcm/codec/cipher.js';
import {
  makeCertificate,
  readCertificates,
} from '../../../src/worlds/ivcm/codec/openpgp/certificate.js';
import { scratch } from '../../support/processes.js';
import { simulate } from '../../support/runs.js';
import { notes } from '../engines/mesh/planting.js';

const hasGnupg = spawnSync('gpg', ['--version']).status === 0;

describe.skipIf(!hasGnupg)('against GnuPG, where it is installed', () => {
  const home = hasGnupg ? scratch() : '';
  const always = [
    '--homedir',
    home,
    '--batch',
    '--quiet',
    '--passphrase',
    '',
    '--pinentry-mode',
    'loopback',
    '--trust-model',
    'always',
  ];
  const gpg = (args, input) => execFileSync('gpg', [...always, ...args], { input, stdio: 'pipe' });
  const shortId = (name) =>
    /^pub:(?:[^:]*:){3}\w{8}(\w{8})/m.exec(gpg(['--with-colons', '--list-keys', name]))[1];
  const saved = (name, bytes) => (writeFileSync(join(home, name), bytes), join(home, name));
  const generate = (name, ...algorithm) => {
    // Simulations take place in 2020, and a key must be older than what it signs.
    gpg([
      '--faked-system-time',
      '20190101T000000',
      '--quick-generate-key',
      name,
      ...algorithm,
      'never',
    ]);
    return gpg(['--armor', '--export-secret-keys', name]);
  };
  const payloadOf = (entries, kind) =>
    Buffer.concat(
      entries.flatMap(({ type, host, message }) =>
        type === 'sent' && host === 'a' && message.kind === kind ? message.payload : [],
      ),
    );

  afterAll(() => {
    spawnSync('gpgconf', ['--homedir', home, '--kill', 'all']);
    rmSync(home, { recursive: true, force: true });
  });

  /** Has a send one message to b, and GnuPG open the session key that crossed the wire. */
  async function expectOpened(settings, own, recipient) {
    const bots = [
      { bot: 'chatter', name: 'a', settings: own },
      { bot: 'relay', name: 'b', settings: { key: recipient } },
    ];
    const { entries, outcome } = await simulate(worldModule, {
      settings: { messages: 1, ...settings },
      bots,
      limit: '3s',
    });
    if (!settings.keyring) gpg(['--import'], payloadOf(entries, 'keyRequest'));
    const status = join(home, 'status');
    const signed = gpg(
      ['--status-fd', '1', '--yes', '--output', status, '--decrypt'],
      payloadOf(entries, 'session'),
    ).toString();
    const [sender] = notes(entries, 'identity');
    expect(signed).toMatch(new RegExp(`GOODSIG \\w{8}${sender.id} `));
    expect(decrypt(gpg(['--decrypt', status]), payloadOf(entries, 'text')).toString()).toBe(
      notes(entries, 'posted')[0].text,
    );
    expect(outcome.acknowledged).toBe(1);
    return entries;
  }

  const secrets = {};
  const secretOf = (name) =>
    (secrets[name] ??=
      name === 'rsa'
        ? generate('<rsa@example.org>', 'rsa2048', 'sign,encrypt')
        : generate('<curve@example.org>', 'future-default', 'default'));

  test('it verifies and decrypts a session key that a node sent, and agrees on both ids', async () => {
    const entries = await expectOpened({}, {}, saved('curve.asc', secretOf('curve')));
    expect(notes(entries, 'identity')[1].id).toBe(shortId('curve@'));
  });

  test('a key that only signs is skipped and named, and one with a passphrase is explained', async () => {
    const locked = ['--passphrase', 'secret', '--s2k-count', '1024'];
    secretOf('curve');
    gpg([...locked, '--quick-generate-key', '<signer@example.org>', 'ed25519', 'sign', 'never']);
    const key = saved('locked.asc', gpg([...locked, '--armor', '--export-secret-keys', 'signer@']));
    const keyring = saved('mixed.asc', gpg(['--armor', '--export', 'curve@', 'signer@']));
    const { warnings } = await simulate(worldModule, {
      settings: { keyring },
      bots: [{ bot: 'relay' }],
      limit: '1s',
    });
    expect(warnings).toContainEqual(
      expect.stringMatching(/cannot encrypt \(<signer@example.org>\)/),
    );
    await expect(simulate(worldModule, { settings: { key } })).rejects.toThrow('has a passphrase');
  });

  test('nodes with its RSA key and a keyring send nothing but the spec’s messages', async () => {
    const [rsa, curve] = ['rsa', 'curve'].map((name) => saved(`${name}.asc`, secretOf(name)));
    const keyring = saved('friends.asc', gpg(['--armor', '--export', 'rsa@', 'curve@']));
    for (const [key, recipient] of [
      [rsa, curve],
      [curve, rsa],
    ]) {
      expect(
        payloadOf(await expectOpened({ keyring }, { key }, recipient), 'keyRequest'),
      ).toHaveLength(0);
    }
  });

  test.each([
    ['curve', 'node', [], ['--sign']],
    ['rsa', 'node', ['--armor'], ['--clearsign']],
    ['curve', 'rsa', ['--armor'], ['--armor', '--sign']],
  ])(
    'a node opens what it signs as %s for %s, with %j and %j',
    (signer, recipient, encrypting, signing) => {
      const [from] = readCertificates(secretOf(signer));
      const to =
        recipient === 'node'
          ? makeCertificate(Buffer.alloc(64, 'seed'), 1_500_000_000)
          : readCertificates(secretOf(recipient))[0];
      const key = Buffer.from('0123456789abcdef');
      const encrypted = gpg(
        [...encrypting, '--recipient-file', saved('to.gpg', to.exported), '--encrypt'],
        key,
      );
      expect(
        unsealKey(gpg([...signing, '--local-user', from.id], encrypted), { from, to }),
      ).toEqual(key);
    },
  );
});
