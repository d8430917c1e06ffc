import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import type { RpcTransport } from './channel.js';
import { tcpTransport } from './tcp/index.js';
import { udpTransport } from './udp/index.js';

/** `own` is the address of this host. */
export function transportOf(host: Host<Note>, settings: Settings, own: Address): RpcTransport {
  return settings.transport === 'tcp'
    ? tcpTransport(host, settings)
    : udpTransport(host, settings, own);
}
