import type { Member } from '../checker.js';
import type { World } from '../world.js';
import { dissect } from './codec/dissect.js';
import { describe, type Message } from './codec/index.js';
import { invariants } from './invariants/index.js';
import { SOMETIMES } from './invariants/rpc-model.js';
import type { Note } from './notes.js';
import { caller } from './server/caller.js';
import { server } from './server/index.js';
import { session } from './server/session.js';
import { tcpLink } from './server/tcp/link.js';
import { udpLink } from './server/udp/link.js';
import { settings, type Settings } from './settings.js';
import { reporter } from './view/index.js';

/** The bots always call `server`. With actors, that is the proxy in front of them. */
function membersFor(bots: readonly Member<Settings>[], shared: Settings): Member<Settings>[] {
  const { actors: length } = shared;
  const actors = Array.from({ length }, (_, n) => `actor-${n + 1}`);
  return [
    ...actors.map((name) => ({ name, peers: [], settings: shared })),
    { name: 'server', peers: actors, settings: shared },
    ...bots,
  ];
}

export const vkRpc: World<Settings, Message, Note> = {
  name: 'vk-rpc',
  summary: "VK's RPC over its encrypted TCP and UDP transports, with a proxy and graceful restarts",
  transport: 'tcp',
  transportFor: ({ transport }) => transport,
  port: 2400,
  settings,
  assumes: { also: ['corrupt', 'crash', 'half-open'] },
  sometimes: Object.values(SOMETIMES),
  machines: [session, caller, tcpLink, udpLink],
  server,
  membersFor,
  // Clients have no names, so they go by their addresses.
  clientNews: () => ({ see: () => ({ name: '' }) }),
  invariants,
  reporter,
  dissect,
  describe,
  checks: async () => (await import('./checks/index.js')).checks,
};
