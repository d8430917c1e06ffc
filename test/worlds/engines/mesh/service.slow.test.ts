// Each of these puts back a fault that the worlds once had, for their stress scenarios to find.
import { afterEach, expect, test, vi } from 'vitest';
import { worldModule as ivcm } from '../../../../src/bots/ivcm/index.js';
import { worldModule as nmp } from '../../../../src/bots/nmp/index.js';
import { worldModule as p2pCp } from '../../../../src/bots/p2p-cp/index.js';
import { worldModule as udpP2p } from '../../../../src/bots/udp-p2p/index.js';
import { Simulation } from '../../../../src/lab/run/simulation.js';
import { planRun } from '../../../../src/lab/scenario/plan.js';
import { RoutingTable } from '../../../../src/worlds/engines/mesh/server/table.js';
import { SharedLimit } from '../../../../src/worlds/engines/shared-limit.js';
import { open as openIvcm } from '../../../../src/worlds/ivcm/server/index.js';
import { open as openP2pCp } from '../../../../src/worlds/p2p-cp/server/index.js';
import { PeerLink } from '../../../../src/worlds/udp-p2p/server/link.js';
import { Node } from '../../../../src/worlds/udp-p2p/server/node.js';
import { load } from '../../../support/runs.js';
import { around, planted } from './planting.js';

afterEach(() => vi.restoreAllMocks());

/** Replaces a method of a class with `change`, which is handed the original and the object first. */
function patched(worldModule, { prototype }, method, change) {
  const original = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...args) {
    return change(original.bind(this), this, ...args);
  });
  return worldModule;
}

const firstComeFirstServed = (worldModule) => () =>
  patched(worldModule, RoutingTable, 'surplus', () => undefined);

test.each([
  ['p2p-cp', 'a table without shares', 'progress', firstComeFirstServed(p2pCp)],
  ['ivcm', 'a table without shares', 'progress', firstComeFirstServed(ivcm)],
  ['nmp', 'a table without shares', 'progress', firstComeFirstServed(nmp)],
  [
    'p2p-cp',
    'downloads without shares',
    'fairness',
    () =>
      planted(p2pCp, openP2pCp, ({ receiver }) => {
        receiver.places.take = () => receiver.downloads.size < 64;
        receiver.relayed.admits = () => true;
      }),
  ],
  [
    'ivcm',
    'downloads without shares',
    'fairness',
    () =>
      planted(ivcm, openIvcm, (node) => {
        node.mayDownload = (source) =>
          [...node.peers].filter(([id, peer]) => id !== source && peer.isSendingFile).length < 8;
      }),
  ],
  [
    'udp-p2p',
    'handshakes that keep their places',
    'fairness',
    () => patched(udpP2p, SharedLimit, 'release', () => undefined),
  ],
  [
    'p2p-cp',
    'numbers that start at 0',
    'acknowledged-arrived',
    () => planted(p2pCp, openP2pCp, (node) => (node.sequence = 0)),
  ],
  [
    'ivcm',
    'posts that stay with a peer’s former id',
    'recovery',
    () => planted(ivcm, openIvcm, (node) => around(node, 'dismiss', () => [])),
  ],
  [
    'udp-p2p',
    'a server that ignores the peers of its former life',
    'recovery',
    () =>
      patched(udpP2p, Node, 'hear', (hear, { links }, message, from) => {
        if (message.type === 'syn' || links.has(`${from.host}:${from.port}`)) hear(message, from);
      }),
  ],
  [
    'udp-p2p',
    'texts that are lost with their connection',
    'recovery',
    () =>
      patched(udpP2p, PeerLink, 'begin', (begin, link, syn) => {
        link.jobs.length = 0;
        begin(syn);
      }),
  ],
])(
  '%s-stress finds %s, which breaks %s',
  { timeout: 300_000 },
  async (world, _, invariant, plant) => {
    const loaded = await load(plant(), `${world}-stress`);
    const breaks = (seed) =>
      new Simulation(planRun(loaded, seed))
        .finish()
        .violations.some((each) => each.invariant === invariant);
    const seed = Array.from({ length: 40 }, (_, n) => n + 1).find(breaks);
    expect(seed).toBeDefined();
  },
);
