import type { Host } from '../../actors/host.js';
import type { Random } from '../../actors/random.js';
import { terrainPng } from '../../worlds/engines/photos/terrain.js';
import { line, type Reply, type Uplink } from '../../worlds/mars/codec.js';
import { checksumOf, sumOf } from '../../worlds/mars/rules.js';
import type { Settings } from '../../worlds/mars/settings.js';

/** Something for a rover to send, and the reply that it has then earned. */
export interface Task {
  readonly type: 'name' | 'password' | 'info' | 'photo' | 'babble' | 'stall';
  readonly messages: readonly Uplink[];
  readonly earns: Reply;
}

/** A photo goes in pieces, so that its progress can be watched. */
const PIECES = 16;
const MAX_PIECE_BYTES = 64 * 1024;

export function login(name: string, password?: string): Task[] {
  const right = String(sumOf(Buffer.from(name)));
  const earns = name.startsWith('Robot') && (password ?? right) === right ? 'ok' : 'loginFailed';
  return [
    { type: 'name', messages: [line('name', name)], earns: 'askPassword' },
    { type: 'password', messages: [line('password', password ?? right)], earns },
  ];
}

export function info(text: string): Task {
  return { type: 'info', messages: [line('info', text)], earns: 'ok' };
}

/** What a parser or a log may trip over, in Latin-1. The last few are UTF-8. */
const AWKWARD = [
  ...['dust ', '\r ', ' \n', '\t', '\0', '\x1b', '\\n', '"', '\xff'],
  ...['\xc4\x8d', '\xc2\x85', '\xe2\x80\xae'],
];

/** An INFO of a few awkward words, over and over. */
function ramble(random: Random, maxBytes: number): Task {
  const words = random.shuffled(AWKWARD).slice(0, random.int(1, 3)).join('');
  const text = Buffer.from(
    words.repeat(random.int(1, Math.ceil(maxBytes / words.length))),
    'latin1',
  );
  const size = Math.ceil(text.length / random.int(1, PIECES));
  const messages: Uplink[] = [];
  for (let at = 0; at < text.length; at += size) {
    const [first, last] = [at === 0, at + size >= text.length];
    messages.push({ type: 'info', bytes: text.subarray(at, at + size), first, last });
  }
  return { type: 'info', messages, earns: 'ok' };
}

/** `damageAt` is a byte that changes after the checksum was taken. */
export function photo(file: Buffer, damageAt?: number): Task {
  const sent = damageAt === undefined ? file : Buffer.from(file);
  if (damageAt !== undefined) sent.writeUInt8(sent.readUInt8(damageAt) ^ 0x80, damageAt);
  const size = Math.min(MAX_PIECE_BYTES, Math.ceil(file.length / PIECES));
  const messages: Uplink[] = [{ type: 'foto', length: file.length }];
  for (let at = 0; at < sent.length; at += size) {
    messages.push({ type: 'data', bytes: sent.subarray(at, at + size) });
  }
  messages.push({ type: 'checksum', sum: checksumOf(file) });
  return { type: 'photo', messages, earns: damageAt === undefined ? 'ok' : 'badChecksum' };
}

/** Half of another task, and then nothing. */
function stall({ messages }: Task): Task {
  const half = messages.slice(0, Math.ceil(messages.length / 2));
  return { type: 'stall', messages: half, earns: 'timeout' };
}

/** Latin-1 text whose last byte breaks the syntax. It is sent a byte at a time. */
export function babble(text: string): Task {
  const messages = Array.from(text, (byte) => ({ type: 'garbled' as const, text: byte }));
  return { type: 'babble', messages, earns: 'syntaxError' };
}

export interface Behaviour {
  readonly summary: string;
  readonly tasks: (host: Host, settings: Settings) => Task[];
}

/** Each ends at the first byte that cannot continue a message. */
const BABBLE = [
  'X',
  'i',
  'INFOb',
  'INF ',
  'FOTO\r',
  'FOTO -',
  'FOTO 0 ',
  'FOTO 12x',
  'FOTO  ',
  '\r',
];

export const nameOf = (host: Host): string => `Robot ${host.name}`;

export function reading(random: Random): string {
  return random.pick([
    `air ${random.int(-110, -5)} °C`,
    `wind ${random.int(0, 30)} m/s`,
    `pressure ${random.int(600, 900)} Pa`,
    `battery ${random.int(20, 100)}%`,
  ]);
}

export function snap({ random }: Host, { photo: file, photoBytes }: Settings): Buffer {
  return file?.bytes ?? terrainPng(random, photoBytes);
}

function explore(host: Host, settings: Settings, send: (file: Buffer) => Task[]): Task[] {
  const report = (): Task => info(reading(host.random));
  const stops = Array.from({ length: settings.photo ? 1 : settings.photos }, () => [
    ...send(snap(host, settings)),
    report(),
  ]);
  return [...login(nameOf(host)), report(), ...stops.flat()];
}

export const BEHAVIOURS: Readonly<Record<string, Behaviour>> = {
  rover: {
    summary: 'Sends sensor lines and photos',
    tasks: (host, settings) => explore(host, settings, (file) => [photo(file)]),
  },
  dusty: {
    summary: 'Each of its photos is damaged on the way, and sent again after the 300',
    tasks: (host, settings) =>
      explore(host, settings, (file) => [
        photo(file, host.random.int(file.length >> 1, file.length - 1)),
        photo(file),
      ]),
  },
  rambler: {
    summary: 'Has a long name, and sends long and awkward sensor lines in pieces',
    tasks: (host) => [
      ...login(nameOf(host) + ' of Mars'.repeat(host.random.int(1, 300))),
      ...[10, 100, 20_000].map((maxBytes) => ramble(host.random, maxBytes)),
    ],
  },
  idler: { summary: 'Logs in, and has nothing to tell', tasks: (host) => login(nameOf(host)) },
  impostor: {
    summary: 'An intruder with a wrong name or a wrong password',
    tasks: (host) =>
      host.random.chance(0.5)
        ? login(host.random.pick(['robot', 'Robo', ' Robot', 'Martian', '']))
        : login(nameOf(host), host.random.pick(['0', '', 'secret', '-1'])),
  },
  babbler: {
    summary: 'An intruder that logs in and breaks the syntax',
    tasks: (host) => [...login(nameOf(host)), babble(host.random.pick(BABBLE))],
  },
  sleeper: {
    summary: 'An intruder that stops in the middle of a photo, until its 45 s are over',
    tasks: (host, settings) => [...login(nameOf(host)), stall(photo(snap(host, settings)))],
  },
};
