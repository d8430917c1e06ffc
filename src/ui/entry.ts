import type { Cut, Entry } from '../actors/journal.js';
import { formatAddress } from '../actors/network.js';
import { quoted } from '../actors/printable.js';
import { describeMessage, describeMishap } from '../lab/describe.js';
import type { Tone } from '../worlds/scene.js';
import type { World } from '../worlds/world.js';

/** An entry in words: whom it concerns, and what happened. */
export function describeEntry(
  world: World,
  entry: Entry,
  raw: boolean,
): { who: string; what: string; tone?: Tone } {
  const { host: who } = entry;
  switch (entry.type) {
    case 'sent':
      return {
        who: `${who} → ${entry.peer}`,
        what: raw ? quoted(entry.bytes) : describeMessage(world, entry.message),
      };
    case 'heard':
      return { who: `${entry.peer} → ${who}`, what: describeMessage(world, entry.message) };
    case 'read':
      return { who: `${entry.peer} → ${who}`, what: quoted(entry.bytes) };
    case 'mishap':
      return {
        who: `${who} → ${entry.peer}`,
        what: `[${describeMishap(entry.mishap)}]`,
        tone: 'warn',
      };
    case 'open':
      return {
        who: entry.dialled ? `${who} → ${entry.peer}` : `${entry.peer} → ${who}`,
        what: 'connects',
        tone: 'dim',
      };
    case 'close':
      return {
        who: entry.by === 'peer' ? `${entry.peer} → ${who}` : `${who} → ${entry.peer}`,
        what: entry.by === 'reset' ? 'is reset' : 'closes',
        tone: 'dim',
      };
    case 'listen':
      return { who, what: `listening on ${formatAddress(entry.address)}`, tone: 'dim' };
    case 'blame':
      return { who: entry.peer, what: `broke a rule: ${entry.rule}`, tone: 'warn' };
    case 'file':
      return { who, what: `stored ${entry.name} (${entry.size} bytes)`, tone: 'good' };
    case 'finish':
      return { who, what: entry.verdict.text, tone: entry.verdict.ok ? 'good' : 'bad' };
    case 'stop':
      return { who, what: entry.crashed ? 'crashes' : 'stops', tone: 'bad' };
    case 'partition':
    case 'heal':
      return {
        who: sidesOf(entry.cut),
        what: entry.type === 'heal' ? 'healed' : 'cut',
        tone: 'warn',
      };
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
