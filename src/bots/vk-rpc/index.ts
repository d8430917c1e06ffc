import { map, mergeMap, Subject } from 'rxjs';
import type { Verdict } from '../../actors/journal.js';
import { ofType } from '../../actors/operators.js';
import type { Message } from '../../worlds/vk-rpc/codec/index.js';
import { vkRpc } from '../../worlds/vk-rpc/index.js';
import type { Note } from '../../worlds/vk-rpc/notes.js';
import { clientOf } from '../../worlds/vk-rpc/server/client.js';
import type { Settings } from '../../worlds/vk-rpc/settings.js';
import type { Bot, WorldModule } from '../world-module.js';
import { BEHAVIOURS, type Behaviour } from './behaviours.js';
import { load, type Ended } from './client.js';
import { player } from './player.js';

function botWith(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { name, random, clock } = host;
      const client = clientOf(host, config);
      const input = { name, behaviour, settings: config.settings, random };
      const running = host.run(load, { name: 'load', input });
      const ended$ = running.emitted$.pipe(
        ofType('call'),
        mergeMap((call) => {
          const { queryId, outcome$ } = client.call(call.request);
          const [askedMs, { cancelAfterMs }] = [clock.now(), call.task];
          if (cancelAfterMs) clock.after(cancelAfterMs, () => client.cancel(queryId));
          return outcome$.pipe(
            map((outcome): Ended => ({ type: 'ended', call, outcome, askedMs, atMs: clock.now() })),
          );
        }),
      );
      const shutDown$ = new Subject<{ type: 'shutDown' }>();
      running.receive(ended$, shutDown$);
      host.subscribe(running.emitted$.pipe(ofType('finish')), () => client.finish());
      /** Calls that are cancelled, or meant to time out, end well even with no connection. */
      const unserved = (): Verdict | undefined => {
        const { failures, reason } = client.caller.snapshot.context;
        if (failures === 0 || running.snapshot.context.lastAnswerMs >= 0) return undefined;
        return { ok: false, text: `had no call answered: ${reason}` };
      };
      host.subscribe(running.done$, (verdict) =>
        host.finish((verdict.ok && unserved()) || verdict),
      );
      const shutDown = (): void => {
        shutDown$.next({ type: 'shutDown' });
        const verdict = unserved();
        if (verdict) host.finish(verdict);
      };
      return { shutDown };
    },
  };
}

export const worldModule: WorldModule<Settings, Message, Note> = {
  world: vkRpc,
  bots: Object.fromEntries(
    Object.entries(BEHAVIOURS).map(([name, behaviour]) => [name, botWith(behaviour)]),
  ),
  machines: [load],
  // A half-open connection holds its share of the memory until two pings have gone unanswered.
  latecomers({ plain, key }) {
    if (plain === 'refuse' && !key)
      return 'the server refuses plain connections, and there is no key';
    const settings = { calls: 3, size: 16, pause: 0, timeout: '10s' };
    return { bots: [{ bot: 'echo', settings }], afterMs: 30_000, withinMs: 20_000 };
  },
  player,
};
