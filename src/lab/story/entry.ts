import type { Cut, Entry, ManualFault } from '../../actors/journal.js';
import { formatAddress } from '../../actors/network.js';
import { quoted } from '../../actors/printable.js';
import { describeMessage, describeMishap } from '../describe.js';
import type { Tone } from '../../worlds/scene.js';
import type { World } from '../../worlds/world.js';

const MANUAL: Readonly<Record<ManualFault, string>> = {
  crash: 'is crashed by hand',
  restart: 'is restarted by hand',
  reset: 'has its connections reset by hand',
  worsen: 'is made worse by hand',
  calm: 'is put back as the scenario has it',
};

/** An entry in words: whom it concerns, and what happened. */
export function describeEntry(
  world: World,
  entry: Entry,
  raw: boolean,
): { who: string; what: string; tone?: Tone } {
  const { host: who } = entry;
  const peer = 'peer' in entry ? entry.peer : '';
  const [outward, inward] = [`${who} → ${peer}`, `${peer} → ${who}`];
  switch (entry.type) {
    case 'sent':
      return {
        who: outward,
        what: raw ? quoted(entry.bytes) : describeMessage(world, entry.message),
      };
    case 'heard':
      return { who: inward, what: describeMessage(world, entry.message) };
    case 'read':
      return { who: inward, what: quoted(entry.bytes) };
    case 'mishap':
      return { who: outward, what: `[${describeMishap(entry.mishap)}]`, tone: 'warn' };
    case 'open':
      return { who: entry.dialled ? outward : inward, what: 'connects', tone: 'dim' };
    case 'close':
      if (entry.by === 'reset') return { who: outward, what: 'is reset', tone: 'dim' };
      return { who: entry.by === 'peer' ? inward : outward, what: 'closes', tone: 'dim' };
    case 'listen':
      return { who, what: `listening on ${formatAddress(entry.address)}`, tone: 'dim' };
    case 'blame':
      return { who: entry.peer, what: `broke a rule: ${entry.rule}`, tone: 'warn' };
    case 'file':
      return { who, what: `stored ${entry.name} (${entry.size} bytes)`, tone: 'good' };
    case 'finish':
      return { who, what: entry.verdict.text, tone: entry.verdict.ok ? 'good' : 'bad' };
    case 'decision':
      return { who, what: `answers ${entry.answer} to ${entry.observation}`, tone: 'accent' };
    case 'stderr':
      return { who, what: entry.text, tone: 'info' };
    case 'stop':
      return { who, what: entry.crashed ? 'crashes' : 'stops', tone: 'bad' };
    case 'partition':
      return { who: sidesOf(entry.cut), what: 'cut', tone: 'warn' };
    case 'heal':
      return { who: sidesOf(entry.cut), what: 'healed', tone: 'warn' };
    case 'fault':
      return { who: who || 'the network', what: MANUAL[entry.fault], tone: 'warn' };
    case 'start':
      return { who, what: 'starts again', tone: 'warn' };
    default:
      return {
        who,
        what: 'text' in entry ? entry.text : '',
        tone: entry.type === 'log' ? 'dim' : 'bad',
      };
  }
}

function sidesOf({ from, to, oneWay }: Cut): string {
  return `${from.join(',')} ${oneWay ? '→' : '|'} ${to?.join(',') ?? 'all'}`;
}
