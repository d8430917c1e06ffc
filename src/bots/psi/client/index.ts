import { attach } from '../../../actors/attach.js';
import type { Host } from '../../../actors/host.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { MAX_TEXT, robotCodec } from '../../../worlds/psi/codec.js';
import type { Note, TripEnd } from '../../../worlds/psi/notes.js';
import { TIMEOUT_MS } from '../../../worlds/psi/rules/index.js';
import type { Settings } from '../../../worlds/psi/settings.js';
import type { Bot } from '../../world-module.js';
import type { Behaviour } from '../behaviours.js';
import { robot } from './robot.js';

export function robotWith(behaviour: Behaviour, codec = robotCodec): Bot<Settings, Note> {
  return {
    summary: behaviour.summary,
    start(host, config) {
      const name = host.name.slice(-MAX_TEXT.name);
      const input = { behaviour, name, settings: config.settings, random: host.random };
      const connection$ = connect(host, serverOf(config));
      host.subscribe(connection$.pipe(catchRefusal(String)), (connection) => {
        if (typeof connection === 'string')
          return finishTrip(host, { result: 'lost', text: connection });
        const running = attach(host, connection, robot, { input, codec, silenceMs: TIMEOUT_MS });
        host.subscribe(running.done$, (end) => finishTrip(host, end));
      });
    },
  };
}

export function finishTrip(host: Host<Note>, { result, text }: TripEnd): void {
  host.note({ type: 'trip', result, text });
  host.finish({ ok: result === 'home' || result === 'refused', text });
}
