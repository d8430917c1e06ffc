import type { Host } from '../../../actors/host.js';
import type { Address } from '../../../actors/network.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';
import type { RpcTransport } from './channel.js';
import { tcpTransport } from './tcp/index.js';
import { udpTransport } from './udp/index.js';

export function transportOf(host: Host<Note>, settings: Settings, local: Address): RpcTransport {
  if (settings.transport === 'tcp') return tcpTransport(host, settings);
  return udpTransport(host, settings, local);
}
