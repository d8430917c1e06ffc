import { pipe, Subject } from 'rxjs';
import { accept } from '../../../actors/sockets.js';
import type { Program } from '../../world.js';
import { serverCodec } from '../codec/index.js';
import type { Note } from '../notes.js';
import { layoutOf } from '../rules/layout.js';
import { seatsIn } from '../rules/starts.js';
import type { Settings } from '../settings/index.js';
import { Beat } from './beat.js';
import { startSession } from './connection.js';
import { operate } from './console.js';
import { robot } from './robot.js';
import { ServerState, type ClientRecord } from './state.js';

const PARTS = { robot, codec: serverCodec };

/** A server with some of its parts replaced. */
export function serverWith(replaced: Partial<typeof PARTS>): Program<Settings, Note> {
  const parts = { ...PARTS, ...replaced };
  return {
    start(host, { settings, address, roster }) {
      const seated = roster.filter(({ bot }) => bot !== undefined).map(({ name }) => name);
      const drawn = layoutOf(settings, host.random.stream('layout'));
      const layout =
        settings.starts === 'apart'
          ? { ...drawn, seats: seatsIn(drawn, seated.length, host.random.stream('seats')) }
          : drawn;
      const world = new ServerState(host, settings, layout, seated, parts.robot);
      const beat = settings.actionTime > 0 && new Beat(host, settings.actionTime);
      const { decode } = parts.codec;
      const codec = { ...parts.codec, decode: beat ? pipe(decode, beat.pace) : decode };
      let connections = 0;
      host.note({ type: 'layout', layout });
      host.subscribe(accept(host, address), (connection) => {
        const client: ClientRecord = {
          robots: new Set(),
          response$: new Subject(),
          event$: new Subject(),
        };
        const running = startSession(host, connection, {
          input: {
            admitted: ++connections <= settings.maxConnections,
            idleLimitMs: settings.idleLimit,
          },
          codec,
          relayed$: client.response$,
          serve: (request) => world.serve(client, request),
        }).receive(client.event$);
        host.subscribe(running.ended$, () => {
          connections--;
          for (const record of client.robots) world.leave(record);
        });
      });
      return { command: (line) => operate(host, world, line) };
    },
  };
}

export const server = serverWith({});
