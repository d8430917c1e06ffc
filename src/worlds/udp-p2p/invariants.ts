import type { Entry } from '../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../checker.js';
import { deliveryChecker } from '../engines/stop-and-wait/invariants.js';
import type { Note } from '../engines/stop-and-wait/notes.js';
import type { Message } from './codec/index.js';
import { FILE, fingerprintOf } from './notes.js';

/** The spec gives a peer up after this many have gone unanswered. */
const HEARTBEATS = 3;

/** The ACK that each kind of data waits for. */
const AWAITS: Partial<Record<Message['type'], 'ack' | 'fileAck'>> = {
  text: 'ack',
  lastText: 'ack',
  fragmentSize: 'ack',
  fileHeader: 'fileAck',
  file: 'fileAck',
  lastFile: 'fileAck',
};

/** What one host has sent to another, and had no answer to. */
interface Unanswered {
  ack?: number;
  fileAck?: number;
  heartbeats: number;
  heardSyn: boolean;
}

export function invariants(runInfo: RunInfo, violate: Violate): Checker<Message, Note> {
  const deliveries = deliveryChecker(runInfo, violate);
  const hosts = new Map<string, Map<string, Unanswered>>();
  const lastStored = new Map<string, string | undefined>();

  const between = (host: string, peer: string): Unanswered => {
    const peers = hosts.get(host) ?? new Map<string, Unanswered>();
    const open = peers.get(peer) ?? { heartbeats: 0, heardSyn: false };
    hosts.set(host, peers.set(peer, open));
    return open;
  };
  const sent = (host: string, peer: string, message: Message): void => {
    const open = between(host, peer);
    const answer = AWAITS[message.type];
    if (message.type === 'heartbeat') open.heartbeats++;
    if (!answer || !('sequence' in message)) return;
    if ((open[answer] ?? message.sequence) !== message.sequence) {
      violate(
        'stop-and-wait',
        `${host} sent ${message.sequence} before ${open[answer]} was answered`,
      );
    }
    open[answer] = message.sequence;
  };
  const heard = (host: string, peer: string, message: Message): void => {
    const open = between(host, peer);
    const { type } = message;
    if ((type === 'ack' || type === 'fileAck') && open[type] === message.ack) delete open[type];
    if (type === 'ack' || type === 'heartbeat') open.heartbeats = 0;
    open.heardSyn = type === 'syn';
  };
  const noted = (host: string, note: Note): void => {
    if (note.type === 'parted') {
      const { heartbeats, heardSyn } = between(host, note.peer);
      if (note.lost && heartbeats < HEARTBEATS && !heardSyn) {
        violate('keep-alive', `${host} gave ${note.peer} up after ${heartbeats} heartbeats`);
      }
      hosts.get(host)?.delete(note.peer);
    } else if (note.type === 'told' && note.room === FILE) {
      const stored = lastStored.has(host) ? (lastStored.get(host) ?? '') : 'nothing';
      if (!note.text.endsWith(stored))
        violate('intact', `${host} stored ${stored} for ${note.text}`);
      lastStored.delete(host);
    }
  };

  return {
    see(entry: Entry<Message, Note>) {
      deliveries.see(entry);
      const { host } = entry;
      if (entry.type === 'sent') sent(host, entry.peer, entry.message);
      else if (entry.type === 'heard') heard(host, entry.peer, entry.message);
      else if (entry.type === 'note') noted(host, entry.note);
      else if (entry.type === 'file')
        lastStored.set(host, entry.bytes && fingerprintOf(entry.bytes));
      else if (entry.type === 'stop') hosts.delete(host);
    },
  };
}
