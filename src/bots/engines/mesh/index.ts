import {
  distinctUntilChanged,
  filter,
  map,
  merge,
  mergeMap,
  reduce,
  ReplaySubject,
  take,
  tap,
  type Observable,
} from 'rxjs';
import type { Tagged } from '../../../actors/journal.js';
import type { Content, Note } from '../../../worlds/engines/mesh/notes.js';
import { consoleOf } from '../../../worlds/engines/mesh/server/console.js';
import { startNode, type MeshNode, type Open } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import type { World } from '../../../worlds/world.js';
import type { Bot, Latecomers, WorldModule } from '../../world-module.js';
import { joiner, local, newcomer, type Behaviour } from './behaviours.js';
import { user, verdictOf } from './client.js';
import { player } from './player.js';

/** Sends posts, and gives the first failure among them, if any, once all are settled. */
function postAll(node: MeshNode, posts: [string, Content][]): Observable<string | undefined> {
  const refusals = posts.flatMap((post) => node.post(...post) ?? []);
  return node.settled$.pipe(
    take(posts.length - refusals.length),
    reduce((first, { failure }) => first ?? failure, refusals.at(0)),
  );
}

function botFor<S extends MeshSettings>(open: Open<S>, behaviour: Behaviour): Bot<S, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { settings, roster } = config;
      const count = behaviour.count(config);
      const input = { count, pauseMs: settings.pause, random: host.random };
      const shutDown$ = new ReplaySubject<void>(1);
      host.subscribe(startNode(open, host, config), (node) => {
        const running = host.run(user, { name: 'user', input }).stopOn(shutDown$);
        const { done$ } = running.receive(
          node.table.change$.pipe(
            map(() => node.state.neighbours.size > 0),
            distinctUntilChanged(),
            map((hasNeighbour) => ({ type: 'neighbours', hasNeighbour })),
          ),
          running.emitted$.pipe(
            mergeMap(({ number }) => postAll(node, behaviour.write(node, number, settings))),
            map((failure) => ({ type: 'settled', failure })),
          ),
        );
        // Among other bots it stays, since their posts may lead through it.
        const leave$ = merge(shutDown$, done$.pipe(filter(() => roster.length === 1)));
        host.subscribe(leave$.pipe(take(1)), () => node.leave());
        host.subscribe(done$, (verdict) => host.finish(verdict));
        host.subscribe(shutDown$, () => host.finish(verdictOf(running.snapshot.context)));
      });
      return { shutDown: () => shutDown$.next() };
    },
  };
}

function relayOn<S extends MeshSettings>(open: Open<S>): Bot<S, Note> {
  return {
    summary: 'Only routes for the others, for as long as the run lasts',
    start(host, config) {
      let isAlone = config.peers.length > 0;
      const watch = ({ table }: MeshNode): unknown =>
        host.subscribe(table.change$.pipe(take(1)), () => (isAlone = false));
      const controls = consoleOf(host, config, startNode(open, host, config).pipe(tap(watch)));
      const shutDown = (): void => {
        if (isAlone) host.finish({ ok: false, text: 'never had a neighbour' });
        controls.shutDown?.();
      };
      return { ...controls, shutDown };
    },
  };
}

/** A node has to take a neighbour at any time, whether or not its routes have settled. */
export const LATECOMERS: Latecomers = {
  bots: [{ bot: 'newcomer', settings: { pause: '1s' } }],
  afterMs: 1000,
  withinMs: 20_000,
};

/** A world with bots of these behaviours and of the engine's, and a player, all on its own nodes. */
export function meshModule<S extends MeshSettings, M extends Tagged>(
  world: World<S, M, Note>,
  open: Open<S>,
  behaviours: Readonly<Record<string, Behaviour>>,
  others: Readonly<Record<string, Bot<S, Note>>> = {},
): WorldModule<S, M, Note> {
  const bots = Object.entries({ ...behaviours, local, joiner, newcomer }).map(
    ([name, each]) => [name, botFor(open, each)] as const,
  );
  return {
    world,
    bots: { ...Object.fromEntries(bots), relay: relayOn(open), ...others },
    machines: [user],
    latecomers: () => LATECOMERS,
    player: player(open),
  };
}
