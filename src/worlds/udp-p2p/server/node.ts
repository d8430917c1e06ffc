import { Subject, type Observable } from 'rxjs';
import type { Host } from '../../../actors/host.js';
import { formatAddress, type Address } from '../../../actors/network.js';
import { openPort } from '../../../actors/sockets.js';
import type { Note } from '../../engines/stop-and-wait/notes.js';
import type { ProgramConfig } from '../../world.js';
import { codecFor, packet } from '../codec/index.js';
import { damaged } from '../rules.js';
import type { Settings } from '../settings.js';
import { PARTS, PeerLink, type LinkEvent } from './link.js';

const CHECKSUM = 'a packet carries the CRC-16 that the setting "checksum" names';

/**
 * Opens a port and calls the program's peers. It takes callers while it has fewer than `maxLinks`.
 * Returns the links, by address, as they come and go, and what they all tell their user.
 */
export function openNode(
  host: Host<Note>,
  { settings, address, peers }: ProgramConfig<Settings>,
  { maxLinks = 0, parts = PARTS } = {},
): { links: ReadonlyMap<string, PeerLink>; event$: Observable<LinkEvent> } {
  const { checksum, damage } = settings;
  const links = new Map<string, PeerLink>();
  const event$ = new Subject<LinkEvent>();
  host.subscribe(openPort(host, address, codecFor(checksum)), (port) => {
    const open = (to: Address): PeerLink => {
      const link = new PeerLink(host, settings, host.net.nameOf(to), parts);
      links.set(formatAddress(to), link);
      host.subscribe(link.send$, (each) => port.send(damaged(each, damage, host.random), to));
      host.subscribe(link.event$, (event) => event$.next(event));
      host.subscribe(link.connection.ended$, () => links.delete(formatAddress(to)));
      return link;
    };
    for (const peer of peers) open(peer).order$.next({ type: 'connect' });
    host.subscribe(port.received$, ({ message, from }) => {
      if (message.type === 'malformed') return host.blame(host.net.nameOf(from), message.rule);
      const link = links.get(formatAddress(from));
      if (link) link.heard$.next(message);
      else if (message.type === 'damaged') host.blame(host.net.nameOf(from), CHECKSUM);
      else if (message.type !== 'syn') return;
      else if (links.size < maxLinks) open(from).heard$.next(message);
      else port.send(packet('fin', message.sequence), from);
    });
  });
  return { links, event$ };
}
