import type { Entry } from '../../actors/journal.js';
import { describeMessage, describeMishap } from '../describe.js';
import { InputError, unknown } from '../input-error.js';
import type { Trace } from '../trace/reader.js';
import { mermaidText } from './mermaid.js';

/** Mermaid refuses a diagram of more than 50,000 characters. */
export const MAX_DIAGRAM_CHARACTERS = 45_000;

/** A trace's messages as a Mermaid sequence diagram: all of them, or those of one host. */
export function toSequenceDiagram(trace: Trace, only?: string): string {
  const { worldModule, roles } = trace.plan;
  const members = new Set(roles.map(({ name }) => name));
  const ids = new Map<string, string>();
  const id = (name: string): string =>
    ids.get(name) ?? ids.set(name, `P${ids.size + 1}`).get(name) ?? '';
  const lineOf = (entry: Entry): string | undefined => {
    const at = (text: string): string => mermaidText(`${(entry.t / 1000).toFixed(3)} ${text}`);
    if (entry.type === 'sent' || (entry.type === 'heard' && !members.has(entry.peer))) {
      const ends = entry.type === 'sent' ? [entry.host, entry.peer] : [entry.peer, entry.host];
      return `${ends.map(id).join('->>')}: ${at(describeMessage(worldModule.world, entry.message))}`;
    }
    if (entry.type === 'close' && entry.by !== 'peer')
      return `${id(entry.host)}--x${id(entry.peer)}: ${at(entry.by === 'reset' ? 'reset' : 'close')}`;
    if (entry.type === 'mishap')
      return `Note over ${id(entry.host)},${id(entry.peer)}: ${mermaidText(describeMishap(entry.mishap))}`;
    if (entry.type === 'stop')
      return `Note over ${id(entry.host)}: ${at(entry.crashed ? 'crashes' : 'stops')}`;
    if ('cut' in entry && entry.cut.from[0])
      return `Note over ${id(entry.cut.from[0])}: ${at(entry.type)}`;
    return undefined;
  };
  const lines: string[] = [];
  const names = new Set(members);
  let size = 0;
  for (const entry of trace.entries()) {
    if (entry.type === 'open' || entry.type === 'read') names.add(entry.peer);
    const concerns =
      only === undefined || entry.host === only || ('peer' in entry && entry.peer === only);
    const line = concerns ? lineOf(entry) : undefined;
    if (line === undefined) continue;
    size += line.length + 3;
    if (size + 40 * ids.size > MAX_DIAGRAM_CHARACTERS) {
      lines.push('Note over P1: the rest is left out, as Mermaid draws no more');
      break;
    }
    lines.push(line);
  }
  if (only !== undefined && !names.has(only))
    throw new InputError(unknown('actor', only, [...names]));
  const participants = [...ids].map(
    ([name, short]) => `participant ${short} as ${mermaidText(name)}`,
  );
  return `${['sequenceDiagram', ...participants, ...lines].join('\n  ')}\n`;
}
