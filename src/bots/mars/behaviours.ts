import type { Host } from '../../actors/host.js';
import type { Random } from '../../actors/random.js';
import { terrainPng } from '../../worlds/engines/photos/terrain.js';
import type { Settings } from '../../worlds/mars/settings.js';
import { babble, info, login, photo, stall, type Task } from './client/tasks.js';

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
