import { map, mergeMap, Subject } from 'rxjs';
import { ofType } from '../../../actors/operators.js';
import type { Note } from '../../../worlds/vk-rpc/notes.js';
import { clientOf } from '../../../worlds/vk-rpc/server/client/index.js';
import type { Settings } from '../../../worlds/vk-rpc/settings.js';
import type { Bot } from '../../world-module.js';
import type { Behaviour } from '../behaviours.js';
import { load } from './load.js';

export function botWith(behaviour: Behaviour): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const { name, random, clock } = host;
      const { key: _, ...settings } = config.settings;
      const client = clientOf(host, config);
      const running = host.run(load, {
        name: 'load',
        input: { name, behaviour, settings, random },
      });
      const ended$ = running.emitted$.pipe(
        ofType('call'),
        mergeMap(({ task, request }) => {
          const { queryId, outcome$ } = client.call(request);
          if (task.cancelAfterMs) clock.after(task.cancelAfterMs, () => client.cancel(queryId));
          const call = { type: 'ended', task, request, askedMs: clock.now() } as const;
          return outcome$.pipe(map((outcome) => ({ ...call, outcome, endedMs: clock.now() })));
        }),
      );
      const shutDown$ = new Subject<{ type: 'shutDown' }>();
      running.receive(ended$, shutDown$);
      host.subscribe(running.emitted$.pipe(ofType('finish')), () => client.finish());
      host.subscribe(running.done$, (verdict) => host.finish(verdict));
      return { shutDown: () => shutDown$.next({ type: 'shutDown' }) };
    },
  };
}
