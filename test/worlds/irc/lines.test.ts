import { existsSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { FrameError } from '../../../src/actors/framing.js';
import { formatOffer, parseCtcp, parseOffer } from '../../../src/worlds/irc/codec/ctcp.js';
import { clientCodec, encode, serverCodec } from '../../../src/worlds/irc/codec/index.js';
import { format, line, parse, sourceOf } from '../../../src/worlds/irc/codec/line.js';
import { formatDate } from '../../../src/worlds/irc/rules/dates.js';
import { fold, isHostname, matcher } from '../../../src/worlds/irc/rules/names.js';
import { cuts, decodeAll, pieces } from '../../support/streams.js';

const decode = (text) => decodeAll(serverCodec.decode, [Buffer.from(text, 'latin1')]);

const VECTORS = '../shared/data/irc-parser-tests';

describe.skipIf(!existsSync(VECTORS))(`ircdocs/parser-tests, from ${VECTORS}`, () => {
  const cases = (name) => parseYaml(readFileSync(`${VECTORS}/${name}.yaml`, 'utf8')).tests;

  test('splitting', () => {
    for (const { input, atoms } of cases('msg-split')) {
      const { type, prefix, params, tags } = parse(input);
      expect({
        verb: type,
        source: prefix,
        params,
        tags: tags && Object.fromEntries(tags),
      }).toEqual({ params: [], ...atoms, verb: atoms.verb.toUpperCase() });
    }
  });

  test('joining', () => {
    for (const { atoms, matches } of cases('msg-join')) {
      const { verb, source, params = [], tags } = atoms;
      expect(matches).toContain(
        format({ type: verb, prefix: source, params, tags: tags && Object.entries(tags) }),
      );
    }
  });

  test('masks', () => {
    for (const { mask, matches, fails } of cases('mask-match')) {
      expect([...matches, ...fails].filter(matcher(mask))).toEqual(matches);
    }
  });

  test('sources', () => {
    for (const { source, atoms } of cases('userhost-split')) {
      expect(sourceOf(source)).toEqual({ user: '', host: '', ...atoms });
    }
  });

  test('host names', () => {
    for (const { host, valid } of cases('validate-hostname'))
      expect(isHostname(host), host).toBe(valid);
  });
});

describe('lines', () => {
  const bytes = (excluded, options) =>
    fc.string({
      unit: fc
        .integer({ min: 1, max: 255 })
        .map(String.fromCharCode)
        .filter((each) => !excluded.includes(each)),
      maxLength: 25,
      ...options,
    });
  const word = bytes('\r\n :', { minLength: 1 });
  const lines = fc.record({
    type: fc.constantFrom('PRIVMSG', 'MODE', 'PART', '353'),
    prefix: word,
    params: fc
      .tuple(fc.array(word, { maxLength: 14 }), bytes('\r\n'))
      .map(([words, text]) => [...words, text]),
  });

  test('survive the trip however it is split', () => {
    fc.assert(
      fc.property(fc.array(lines, { maxLength: 3 }), cuts, (sent, lengths) => {
        const chunks = pieces(Buffer.concat(sent.map(encode)), lengths);
        expect(decodeAll(serverCodec.decode, chunks)).toEqual(sent);
      }),
    );
  });

  test('random bytes never throw', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 2000, size: 'max' }), (random) => {
        expect(() => decodeAll(clientCodec.decode, [Buffer.from(random)])).not.toThrow();
      }),
    );
  });

  test('end at CR, LF or both, and commands have any case', () => {
    expect(decode('time\nTime\r\r\n\nTIME\r')).toEqual([line('TIME'), line('TIME'), line('TIME')]);
  });

  test('are cut at 510 bytes, and refused when no end comes', () => {
    expect(decode(`AWAY :${'x'.repeat(600)}\r\n`)).toEqual([
      { ...line('AWAY', 'x'.repeat(504)), cut: true },
    ]);
    expect(() => decode('x'.repeat(9000))).toThrow(FrameError);
  });

  test('cannot be forged from inside a parameter', () => {
    expect(encode(line('KICK', 'a b', '', 'x\r\nQUIT')).toString()).toBe('KICK a * :x??QUIT\r\n');
  });
});

describe('names', () => {
  test('fold as in Scandinavia, and leave other bytes alone', () => {
    expect(fold('Wiz[\\]\xc9')).toBe('wiz{|}\xc9');
  });

  test('a mask matches what the same regular expression does', () => {
    const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
    fc.assert(
      fc.property(text('ab*?'), text('aAb'), (mask, name) => {
        const pattern = new RegExp(`^${mask.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'i');
        expect(matcher(mask)(name)).toBe(pattern.test(name));
      }),
    );
  });

  test('a mask that would make a matcher backtrack for ever is no trouble', () => {
    expect(matcher(`${'*a'.repeat(200)}b`)('a'.repeat(500))).toBe(false);
  });
});

describe('CTCP', () => {
  test.each([
    ['\x01ACTION does it!\x01', { command: 'ACTION', params: 'does it!' }],
    ['\x01ACTION \x01', { command: 'ACTION', params: '' }],
    ['\x01version', { command: 'VERSION' }],
    ['a \x01VERSION\x01', undefined],
  ])('%j', (text, expected) => expect(parseCtcp(text)).toEqual(expected));

  test('an offer gives its address as one number', () => {
    const offer = {
      kind: 'SEND',
      name: 'a.txt',
      sizeBytes: 12,
      address: { host: '192.0.2.1', port: 5000 },
    };
    expect(formatOffer(offer)).toBe('SEND a.txt 3221225985 5000 12');
    expect(parseOffer('SEND a.txt 3221225985 5000 12')).toEqual(offer);
    expect(parseOffer('SEND "a b" ::1 5000 0')).toMatchObject({
      name: 'a b',
      address: { host: '::1' },
    });
  });

  test.each([
    'CHAT chat 1 25',
    'CHAT chat 4294967296 5000',
    'CHAT chat host 5000',
    'SEND a 1 5000',
  ])('%j is no offer', (text) => expect(parseOffer(text)).toBeUndefined());

  test('TIME agrees with the calendar', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 5e12 }), (ms) => {
        expect(formatDate(ms)).toBe(
          new Date(ms).toISOString().replace('T', ' ').replace(/\..*/, ' UTC'),
        );
      }),
    );
  });
});
