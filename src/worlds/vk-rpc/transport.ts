import type { Host } from '../../actors/host.js';
import type { Address } from '../../actors/network.js';
import type { Transport } from './channel.js';
import type { Note } from './notes.js';
import type { Settings } from './settings.js';
import { tcpTransport } from './tcp/transport.js';
import { udpTransport } from './udp/transport.js';

/** `own` is the address of this host. */
export function transportOf(host: Host<Note>, settings: Settings, own: Address): Transport {
  return settings.transport === 'tcp'
    ? tcpTransport(host, settings)
    : udpTransport(host, settings, own);
}
