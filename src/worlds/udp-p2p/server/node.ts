import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { bind, type Port } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { ProgramConfig } from '../../world.js';
import { codecFor, packet, type Packet } from '../codec/index.js';
import type { Settings } from '../settings.js';
import { connection } from './connection.js';
import { Link, type Operator } from './link.js';

const CHECKSUM = 'a packet carries the CRC-16 that the setting "checksum" names';

export interface NodeInput {
  readonly operator: Operator;
  /** The most links at once. With none, it talks only to the peers that it was given. */
  readonly maxLinks?: number;
  readonly machine?: typeof connection;
}

/** Opens a port and calls the seat's peers. Returns the links, by address, as they come and go. */
export function openNode(
  host: Host<Note>,
  { settings, address, peers }: ProgramConfig<Settings>,
  { operator, maxLinks = 0, machine = connection }: NodeInput,
): ReadonlyMap<string, Link> {
  const links = new Map<string, Link>();
  const openLink = (port: Port<Packet>, to: Address): Link => {
    const key = formatAddress(to);
    const link = new Link(host, settings, {
      peer: host.net.nameOf(to),
      machine,
      operator,
      transmit: (each) => port.send(each, to),
      release: () => links.delete(key),
    });
    links.set(key, link);
    return link;
  };
  bind(host, address, codecFor(settings.checksum), (port) => {
    for (const peer of peers) openLink(port, peer).actor.send({ type: 'connect' });
    return (message, from) => {
      if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
      const link = links.get(formatAddress(from));
      if (link) link.actor.send(message);
      else if (message.type === 'damaged') host.blame(host.net.nameOf(from), CHECKSUM);
      else if (message.type !== 'syn') return;
      else if (links.size < maxLinks) openLink(port, from).actor.send(message);
      else port.send(packet('fin', message.sequence), from);
    };
  });
  return links;
}
