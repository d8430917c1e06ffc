import { mergeMap, type Observable } from 'rxjs';
import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { roverCodec } from '../../../worlds/mars/codec.js';
import type { Note, SessionEnd } from '../../../worlds/mars/notes.js';
import type { Settings } from '../../../worlds/mars/settings.js';
import type { Bot } from '../../world-module.js';
import type { Behaviour } from '../behaviours.js';
import { rover } from './rover.js';

export function roverWith({ summary, tasks }: Behaviour): Bot<Settings, Note> {
  return {
    summary,
    start(host, config) {
      const options = { input: { tasks: tasks(host, config.settings) }, codec: roverCodec };
      const end$ = connect(host, serverOf(config)).pipe(
        mergeMap((connection) => attach(host, connection, rover, options).done$),
      );
      finishSession(host, end$);
    },
  };
}

export function finishSession(host: Host<Note>, end$: Observable<SessionEnd>): void {
  const orRefusal = catchRefusal<SessionEnd, SessionEnd>((text) => ({ result: 'lost', text }));
  host.subscribe(end$.pipe(orRefusal), ({ result, text }) => {
    host.note({ type: 'visit', result, text });
    host.finish({ ok: result === 'delivered' || result === 'refused', text });
  });
}
