import type { Entry } from '../../actors/journal.js';
import type { Checker, RunInfo, Violate } from '../checker.js';
import { sha256Of } from '../engines/sha256.js';
import type { Message } from './codec.js';
import { succeeded, type Note } from './notes.js';
import type { Settings } from './settings.js';

const WINDOW_BYTES = 2040;
const MAX_SENDS = 20;
/** Numbers on the wire have 16 bits. */
const wrap = (number: number): number => number & 0xffff;

/** One connection's file, as its sender was given it and as the wire shows it. */
interface Offer {
  readonly sender: string;
  readonly size: number;
  readonly sha256: string;
  /** The ends of the packets that are out, by their number on the wire. */
  readonly ends: Map<number, number>;
  acked: number;
  sent: number;
  /** How often the oldest packet has been sent since the window last moved. */
  sends: number;
  stored: boolean;
}

export function invariants(runInfo: RunInfo<Settings>, violate: Violate): Checker<Message, Note> {
  const checkers = [windows(violate), files(violate), completion(runInfo, violate)];
  const offers = new Map<number, Offer>();
  return {
    see(entry) {
      if (entry.type === 'note' && entry.note.type === 'offer') {
        const { id, size, sha256 } = entry.note;
        const start = { acked: 0, sent: 0, sends: 0, stored: false };
        offers.set(id, { sender: entry.host, size, sha256, ends: new Map(), ...start });
      }
      for (const check of checkers) check(entry, offers);
    },
  };
}

type Rule = (entry: Entry<Message, Note>, offers: ReadonlyMap<number, Offer>) => void;

function windows(violate: Violate): Rule {
  return (entry, offers) => {
    if (entry.type !== 'sent' && entry.type !== 'heard') return;
    const { host, message } = entry;
    const offer = offers.get(message.id ?? 0);
    if (offer?.sender !== host) return;
    if (entry.type === 'heard' && message.type === 'ack') {
      const end = offer.ends.get(message.ack);
      if (end === undefined) return;
      Object.assign(offer, { acked: end, sends: 1 });
      for (const [number, older] of offer.ends) if (older <= end) offer.ends.delete(number);
    } else if (entry.type === 'sent' && message.type === 'data') {
      const ahead = wrap(message.seq - offer.acked);
      const end = offer.acked + ahead + message.data.length;
      if (end - offer.acked > WINDOW_BYTES) {
        violate('window', `${host} sent seq ${message.seq} with ${offer.acked} acknowledged`);
      }
      if (ahead === 0 && end > offer.sent) offer.sends = 0;
      if (ahead === 0 && ++offer.sends > MAX_SENDS) {
        violate('repeat-limit', `${host} sent seq ${message.seq} ${offer.sends} times in a row`);
      }
      offer.sent = Math.max(offer.sent, end);
      offer.ends.set(wrap(end), end);
    } else if (entry.type === 'sent' && message.type === 'fin' && offer.acked < offer.size) {
      violate('fin-last', `${host} sent FIN with ${offer.acked} of ${offer.size} acknowledged`);
    }
  };
}

function files(violate: Violate): Rule {
  /** A file is checked when it is stored: by the connection of the packet that its host heard last. */
  const lastHeard = new Map<string, number | undefined>();
  const successes = new Set<string>();
  return (entry, offers) => {
    const { host } = entry;
    if (entry.type === 'heard') {
      lastHeard.set(host, entry.message.id);
    } else if (entry.type === 'file') {
      const offer = offers.get(lastHeard.get(host) ?? 0);
      if (offer && entry.size === offer.size && entry.bytes) {
        offer.stored = true;
        if (sha256Of(entry.bytes) === offer.sha256) return;
        violate('identical', `${entry.name} at ${host} differs from what ${offer.sender} sent`);
      } else {
        const sent = offer ? `${offer.size} were offered` : 'none were offered';
        violate('no-partial-file', `${entry.name} at ${host} has ${entry.size} bytes; ${sent}`);
      }
    } else if (entry.type === 'note' && entry.note.type === 'ending' && succeeded(entry.note)) {
      const { id, command, result } = entry.note;
      const offer = offers.get(id);
      successes.add(host);
      if (offer && (result === 'done' ? offer.stored : offer.acked === offer.size)) return;
      violate('true-report', `${host} reported a ${command} as ${result}, and it was not`);
    } else if (entry.type === 'finish' && entry.verdict.ok && !successes.has(host)) {
      violate('true-report', `${host} finished well without a transfer: ${entry.verdict.text}`);
    } else if (entry.type === 'start') {
      successes.delete(host);
    }
  };
}

/** The slowest link on which 20 sends, 100 ms apart, leave ample time for an answer. */
const FAIR_LINK = { delayMs: 200, bandwidth: 100_000 };

function completion({ net, calmMs }: RunInfo<Settings>, violate: Violate): Rule {
  const { latency, jitter, bandwidth = Infinity } = net;
  let excused = latency + jitter > FAIR_LINK.delayMs || bandwidth < FAIR_LINK.bandwidth;
  const startedInCalm = new Set<string>();
  return (entry) => {
    if (entry.type === 'start' && entry.t >= calmMs) startedInCalm.add(entry.host);
    excused ||= entry.type === 'stop';
    excused ||= entry.type === 'note' && 'result' in entry.note && entry.note.result === 'refused';
    if (entry.type === 'finish' && !entry.verdict.ok && startedInCalm.has(entry.host) && !excused) {
      violate('completes', `${entry.host} failed on a sound network: ${entry.verdict.text}`);
    }
  };
}
