import { distinctUntilChanged, map, merge, mergeMap } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import type { Note } from '../../../worlds/engines/mesh/notes.js';
import { serverOn } from '../../../worlds/engines/mesh/server/index.js';
import { Messenger } from '../../../worlds/engines/mesh/server/messenger.js';
import type { Open } from '../../../worlds/engines/mesh/server/node.js';
import type { MeshSettings } from '../../../worlds/engines/mesh/settings.js';
import type { Bot, WorldModule } from '../../world-module.js';
import type { Behaviour } from './behaviours.js';
import { user, verdictOf } from './client.js';
import { player } from './player.js';

function botFor<S extends MeshSettings>(open: Open<S>, behaviour: Behaviour): Bot<S, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { settings, roster } = config;
      const messenger = new Messenger(host, config, open);
      const input = {
        count: behaviour.count(settings),
        pauseMs: settings.pause,
        random: host.random,
      };
      const running = host.run(user, { name: 'user', input });
      const node$ = messenger.opened$.pipe(
        mergeMap(({ state, result$ }) =>
          merge(
            result$.pipe(ofType('settled')),
            state.change$.pipe(
              map(() => state.neighbours.size > 0),
              distinctUntilChanged(),
              map((hasNeighbour) => ({ type: 'neighbours' as const, hasNeighbour })),
            ),
          ),
        ),
      );
      const refused$ = running.emitted$.pipe(
        mergeMap(({ number }) => {
          const failure = messenger.post(...behaviour.write(messenger, number));
          return failure ? [{ type: 'settled' as const, failure }] : [];
        }),
      );
      host.subscribe(running.receive(node$, refused$).done$, (verdict) => {
        // Among other bots it stays, since their posts may lead through it.
        if (roster.length === 1) messenger.leave();
        host.finish(verdict);
      });
      return {
        shutDown() {
          running.stop();
          messenger.leave();
          host.finish(verdictOf(running.snapshot.context));
        },
      };
    },
  };
}

/** The bots with these behaviours, a relay and a player, all on one protocol's nodes. */
export function meshBots<S extends MeshSettings>(
  open: Open<S>,
  behaviours: Readonly<Record<string, Behaviour>>,
): Pick<WorldModule<S, never, Note>, 'bots' | 'machines' | 'player'> {
  const bots = Object.entries(behaviours).map(
    ([name, each]) => [name, botFor(open, each)] as const,
  );
  const summary = 'Only routes for the others, for as long as the run lasts';
  return {
    bots: { ...Object.fromEntries(bots), relay: { ...serverOn(open), summary } },
    machines: [user],
    player: player(open),
  };
}
