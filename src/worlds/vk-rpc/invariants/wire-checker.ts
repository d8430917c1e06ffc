import { Connections } from '../../engines/invariants/connections.js';
import type { CheckerFactory } from './checker.js';
import { DatagramReader } from './datagrams.js';
import { keysOf } from './keys.js';
import { MemoryModel } from './memory-model.js';
import { ServiceModel } from './service.js';
import { TcpChecker } from './tcp-checker.js';
import { UdpChecker } from './udp-checker.js';

/** So much of a key does not turn up in cipher text by chance. */
const KEY_SAMPLE_BYTES = 24;

interface HostModel {
  readonly keys: readonly Buffer[];
  readonly memory: MemoryModel;
  readonly links: Map<string, UdpChecker>;
  /** A UDP connection may end without a datagram, so its memory is checked only where notes tell of that. */
  writesNotes: boolean;
}

/** Reads every host's bytes with that host's keys. It needs no notes. */
export const wireChecker: CheckerFactory = ({ members }, violate, saw) => {
  const observer = { violate, saw, service: new ServiceModel() };
  const settingsOf = new Map(members.map(({ name, settings }) => [name, settings]));
  const hosts = new Map<string, HostModel>();
  const datagrams = new DatagramReader();
  const connections = new Connections((opening) => {
    const host = hosts.get(opening.host);
    return host && new TcpChecker(opening, host.keys, host.memory, observer);
  });
  return {
    see(entry) {
      const name = entry.host;
      const settings = entry.type === 'start' && settingsOf.get(name);
      if (settings) {
        const memory = new MemoryModel(name, settings.memory, violate);
        hosts.set(name, { keys: keysOf(settings), memory, links: new Map(), writesNotes: false });
      }
      connections.see(entry);
      const host = hosts.get(name);
      if (!host) return;
      if (entry.type === 'note') {
        host.writesNotes = true;
        if (entry.note.type !== 'parted') return;
        const link = `${entry.note.link} ${entry.note.generation}`;
        host.links.get(link)?.parted();
        return host.memory.promise(link, 0);
      }
      if (entry.type !== 'sent' && entry.type !== 'read') return;
      const { type, bytes, peer } = entry;
      if (
        type === 'sent' &&
        host.keys.some((key) => bytes.includes(key.subarray(0, KEY_SAMPLE_BYTES)))
      ) {
        violate('no-plain-text', `${name} sent ${peer} a key`);
      }
      const datagram = entry.remote && datagrams.read(bytes, host.keys);
      if (typeof datagram === 'string' && type === 'sent') {
        violate(
          datagram.endsWith('clear') ? 'no-plain-text' : 'wire-format',
          `${name} sent ${peer} ${datagram}`,
        );
      }
      if (typeof datagram !== 'object') return;
      const link = `${entry.link} ${datagram.generation}`;
      const checker = host.links.get(link) ?? new UdpChecker(`${name}, to ${peer},`, observer);
      host.links.set(link, checker);
      checker[type](datagram);
      if (host.writesNotes) checker.promise(host.memory, link);
    },
  };
};
