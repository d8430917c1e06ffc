import { Subject } from 'rxjs';
import type { Host } from '../../actors/host.js';
import { accept } from '../../actors/sockets.js';
import type { Conditions } from '../../net/conditions.js';
import { Link, type LinkContext } from '../../net/memory/link.js';
import { Partitions } from '../../net/partitions.js';
import { serverOf } from '../../worlds/config.js';
import type { Program, Transport, World } from '../../worlds/world.js';
import type { Fault } from '../scenario/schema.js';
import { Tap } from '../tap.js';
import { relayDatagrams } from './datagrams.js';
import type { Route } from './route.js';
import { relayStream } from './stream.js';

export interface Proxying {
  readonly transport: Transport;
  readonly conditions: Conditions;
  /** Only their times count: each cuts every client off from the server. */
  readonly outages: readonly Fault[];
}

/** Stands between real programs, and puts their bytes through the in-memory network's links. */
export function proxyFor(world: World, { transport, conditions, outages }: Proxying): Program {
  return {
    start(host, config) {
      const partitions = new Partitions();
      const journal: LinkContext['journal'] = (entry) => host.record(entry);
      const context = {
        clock: host.clock,
        random: host.random,
        conditions,
        script: [],
        partitions,
        journal,
      };
      for (const outage of outages) schedule(host, partitions, outage);
      const stop$ = new Subject<void>();
      let clients = 0;
      const route: Route = (local, remote) => {
        const peer = `client-${++clients}`;
        return {
          tap: new Tap(
            host,
            { link: peer, peer, local, remote, dialled: false },
            transport === 'udp',
            world.dissect?.(config.settings),
          ),
          up: new Link(context, peer, host.name),
          down: new Link(context, host.name, peer),
        };
      };
      if (transport === 'udp') relayDatagrams(host, config.address, serverOf(config), route);
      else
        host.subscribe(accept(host, config.address), (client) =>
          relayStream(host, client, serverOf(config), route, stop$),
        );
      return {
        shutDown() {
          stop$.next();
          host.finish({ ok: true, text: 'shut down' });
        },
      };
    },
  };
}

function schedule(
  host: Host,
  partitions: Partitions,
  { at = 0, for: forMs = 0, oneWay }: Fault,
): void {
  const cut = { from: [host.name], ...(oneWay && { oneWay }) };
  for (const [type, delayMs] of [
    ['partition', at],
    ['heal', at + forMs],
  ] as const) {
    host.clock.after(delayMs, () => {
      host.record({ t: host.clock.now(), host: '', type, cut });
      partitions[type === 'heal' ? 'heal' : 'cut'](cut);
    });
  }
}
