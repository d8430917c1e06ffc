import type { Message } from '../../worlds/crimp/codec/index.js';
import type { Settings } from '../../worlds/crimp/settings.js';
import { writeUtf } from '../../worlds/engines/rooms/codec/java-utf.js';
import { mostly, times, type DrawInput } from '../engines/rooms/reckless.js';

const CODES = ['CTRM', 'JOIN', 'JOIN', 'LEAV', 'LSMB', 'RETV', 'RETV'];

export function drawRequests({ random, name }: DrawInput<Settings, Message>): Buffer[] {
  const odd = [
    '',
    'OK_JOIN',
    'ERR_',
    'xOK_',
    'a\tb',
    'a\x01',
    'é'.repeat(32),
    `${'é'.repeat(32)}x`,
  ];
  const room = mostly(random, random.pick(['lobby', 'tea', 'čaj€']), ...odd);
  const command = (...words: string[]): Buffer => writeUtf([name, ...words].join(' '));
  const long = (bytes: number): string => `${random.int(1000, 9999)}€`.padEnd(bytes - 2, '.');
  const text = mostly(
    random,
    `a\0\x7f\x80\u07ff\u0800😀 ${random.int(1, 999)}`,
    '',
    'a\nb',
    long(4096),
    long(4097),
  );
  const enter = (where: string): Buffer[] => [command('CTRM', where), command('JOIN', where)];
  if (random.chance(0.01))
    return [
      ...enter(name),
      ...times(17, () => command('POST', name, long(4096))),
      command('RETV', name),
    ];
  if (random.chance(0.002)) return times(101, (n) => enter(`${name}-${n}`)).flat();
  if (random.chance(0.01)) return [command('DSCT')];
  const junk = [
    command('SING', room),
    command('JOIN', room, 'now'),
    command('join', room),
    writeUtf(` ${name} LSRM`),
    writeUtf('OK_ LSRM'),
    writeUtf(''),
    Buffer.from('\0\x07a\xff LSRM', 'latin1'),
    Buffer.from('\0\x08a LSRM \xc3', 'latin1'),
  ];
  return random.pick([
    enter(room),
    [command('POST', room, text)],
    [command('POST', room, text)],
    [command(random.pick(CODES), room)],
    [command(random.pick(CODES), room)],
    [command(random.pick(['LSRM', 'LIST']))],
    [random.pick(junk)],
  ]);
}
