// Each host is judged by what it read and what it sent, so neither the network's faults nor a peer
// that is out of sight matter. Where both ends are in sight their messages are compared, and where
// a host writes notes they are held against its bytes.
import type { Entry, Tagged } from '../../../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../../../checker.js';
import type { Note } from '../notes.js';
import { Agenda } from './agenda.js';
import { DeliveryChecker } from './delivery-checker.js';
import { End } from './end.js';

/** The other end of a datagram: `link` is its address, and `peer` its host. */
export interface Remote {
  readonly link: string;
  readonly peer: string;
}

/** A world's picture of one socket. */
export interface SocketModel {
  read(bytes: Buffer, from: Remote): void;
  send(bytes: Buffer, to: Remote): void;
  /** Its host has written a note, or stored a file. */
  see?(entry: Entry<Tagged, Note>): void;
}

interface HostModel {
  readonly end: End;
  readonly sockets: Map<number | undefined, SocketModel>;
}

/** On such a network no time-out of these protocols can run out. */
function isFlawless({ calmMs, net }: RunInfo): boolean {
  return calmMs === 0 && net.latency + net.jitter < 100 && (net.bandwidth ?? Infinity) > 1e6;
}

export function socketsChecker(
  runInfo: RunInfo,
  violate: Violate,
  saw: (what: string) => void,
  modelOf: (end: End) => SocketModel,
): Checker<Tagged, Note> {
  const agenda = new Agenda(runInfo.real);
  const deliveries = new DeliveryChecker(violate);
  const hosts = new Map<string, HostModel>();
  let reader: End | undefined;

  function hostOf(name: string): HostModel {
    const known = hosts.get(name);
    if (known) return known;
    const host = { end: new End(name, agenda, deliveries, violate, saw), sockets: new Map() };
    hosts.set(name, host);
    return host;
  }

  function carry(entry: Entry & { type: 'read' | 'sent' }): void {
    const { end, sockets } = hostOf(entry.host);
    if (end.isUnknown) return;
    const socket = sockets.get(entry.local?.port) ?? modelOf(end);
    const remote = { link: entry.link, peer: entry.peer };
    sockets.set(entry.local?.port, socket);
    deliveries.witnesses.add(entry.host);
    if (entry.type === 'sent') return socket.send(entry.bytes, remote);
    reader?.screen.compare();
    reader = end;
    socket.read(entry.bytes, remote);
  }

  function follow(end: End, note: Note): void {
    const from = end.host;
    end.isOurs = true;
    if (note.type === 'revision') end.isCurrent = note.number >= 2;
    else if (note.type === 'told') end.screen.tell(note);
    else if (note.type === 'said') {
      for (const to of note.peers ?? []) deliveries.said({ from, to, room: note.room }, note.text);
    } else if (note.type === 'parted') {
      deliveries.parted(from, note.peer);
      if (note.lost && isFlawless(runInfo) && deliveries.witnesses.has(note.peer)) {
        end.violate('stays-connected', `lost ${note.peer} on a network without faults`);
      }
    }
  }

  return {
    see(entry) {
      if (entry.type === 'event') return;
      agenda.advance(entry.t);
      if (entry.type === 'read' || entry.type === 'sent') return carry(entry);
      const { end, sockets } = hostOf(entry.host);
      if (entry.type === 'note') follow(end, entry.note);
      if (entry.type === 'note' || entry.type === 'file') {
        for (const socket of sockets.values()) socket.see?.(entry);
      } else if (entry.type === 'finish') end.hasFinished = true;
      else if (entry.type === 'stop') {
        end.isStopped = true;
        deliveries.stopped(entry.host);
        hosts.delete(entry.host);
      }
    },
    end(nowMs) {
      agenda.advance(nowMs);
      for (const { end } of hosts.values()) end.screen.compare();
    },
  };
}
