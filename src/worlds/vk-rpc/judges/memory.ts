import type { Judge, Stage, Violate } from '../../world.js';
import type { Message } from '../messages.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import { acknowledges, sizeOfMessage } from '../udp/contents.js';

/** A message of which a receiver has seen only some. */
interface Arriving {
  readonly bytes: number;
  /** Over UDP: the parts that were heard, and how many there are. */
  readonly heard?: Set<number>;
  readonly parts?: number;
  /** The receiver has taken it on: it acknowledged a part, or went on reading. */
  admitted?: boolean;
}

type Connection = Map<number, Arriving>;

/** The messages that a receiver has taken on and not yet got whole fit its memory. */
export function judgeMemory({ members }: Stage<Settings>, violate: Violate): Judge<Message, Note> {
  const limits = new Map(members.map(({ name, settings }) => [name, settings.memory]));
  const hosts = new Map<string, Map<string, Connection>>();
  const heldBytes = new Map<string, number>();
  const isWhole = ({ heard, parts }: Arriving): boolean => heard !== undefined && heard.size === parts;

  const count = (host: string, bytes: number): void => {
    const [held, limit] = [(heldBytes.get(host) ?? 0) + bytes, limits.get(host) ?? Infinity];
    heldBytes.set(host, held);
    if (bytes > 0 && held > limit) {
      violate('memory-limit', `${host} has taken on ${held} bytes, with room for ${limit}`);
    }
  };
  const admit = (host: string, message: Arriving): void => {
    if (message.admitted || isWhole(message)) return;
    message.admitted = true;
    count(host, message.bytes);
  };
  const release = (host: string, message: Arriving): void => {
    if (message.admitted) count(host, -message.bytes);
    message.admitted = false;
  };
  const forget = (host: string, link: string): void => {
    for (const message of hosts.get(host)?.get(link)?.values() ?? []) release(host, message);
    hosts.get(host)?.delete(link);
  };
  const connection = (host: string, link: string): Connection => {
    const found = hosts.get(host)?.get(link) ?? new Map<number, Arriving>();
    hosts.get(host)?.set(link, found);
    return found;
  };

  return {
    see(entry) {
      const { host } = entry;
      if (entry.type === 'start') {
        hosts.set(host, new Map());
        heldBytes.set(host, 0);
      } else if (entry.type === 'close') forget(host, entry.link);
      else if (entry.type === 'note' && entry.note.type === 'parted') {
        forget(host, `${entry.note.link} ${entry.note.generation}`);
      } else if (entry.type === 'read') {
        const begun = hosts.get(host)?.get(entry.link)?.get(0);
        if (begun) admit(host, begun);
      } else if (entry.type === 'heard' && entry.message.type === 'datagram') {
        const arriving = connection(host, `${entry.link} ${entry.message.generation}`);
        for (const part of entry.message.parts) {
          const [first, parts] = [part.seq - part.prevParts, part.prevParts + 1 + part.nextParts];
          if (parts === 1) continue;
          const message = arriving.get(first) ?? { bytes: sizeOfMessage(part), parts, heard: new Set() };
          arriving.set(first, message);
          message.heard?.add(part.seq);
          if (isWhole(message)) release(host, message);
        }
      } else if (entry.type === 'heard') {
        forget(host, entry.link);
        const { message } = entry;
        if (message.type === 'begun') connection(host, entry.link).set(0, { bytes: message.length });
      } else if (entry.type === 'sent' && entry.message.type === 'datagram') {
        const isAcknowledged = acknowledges(entry.message.acks);
        const arriving = connection(host, `${entry.link} ${entry.message.generation}`);
        for (const [first, message] of arriving) {
          if (isWhole(message) && isAcknowledged(first + (message.parts ?? 1) - 1)) arriving.delete(first);
          else if (!message.admitted && [...(message.heard ?? [])].some(isAcknowledged)) admit(host, message);
        }
      }
    },
  };
}
