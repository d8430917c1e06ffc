import { delay, filter, map, take, takeUntil, timer } from 'rxjs';
import { openSocket } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import { decode, encode, numbered } from '../../../worlds/udp-chat/codec/index.js';
import { MAX_NAME_LENGTH } from '../../../worlds/udp-chat/codec/texts.js';
import { isPush, RESEND_MS, TRIES } from '../../../worlds/udp-chat/rules.js';
import type { Settings } from '../../../worlds/udp-chat/settings.js';
import { nickname } from '../../engines/small-talk.js';
import type { Bot } from '../../world-module.js';

/** Just soon enough that nothing is sent to it twice. */
const LAG_MS = 1500;

/** It breaks the rule to acknowledge at once, so only the server's end is journalled. */
export const laggard: Bot<Settings, Note> = {
  summary: 'Acknowledges everything late, and after `stay` falls silent',
  start(host, config) {
    const server = serverOf(config);
    const { user = nickname(host.name, MAX_NAME_LENGTH), stay } = config.settings;
    host.subscribe(openSocket(host, config.address), (socket) => {
      const heard$ = socket.datagram$.pipe(
        map(({ bytes }) => decode(bytes)),
        filter((message) => message.type !== 'malformed'),
      );
      const end$ = timer(stay, host.scheduler);
      const try$ = timer(0, RESEND_MS, host.scheduler).pipe(take(TRIES), takeUntil(heard$));
      const push$ = heard$.pipe(filter(isPush), delay(LAG_MS, host.scheduler));
      host.subscribe(try$.pipe(takeUntil(end$)), () =>
        socket.send(encode(numbered({ type: 'connect', text: user }, 0)), server),
      );
      host.subscribe(push$.pipe(takeUntil(end$)), ({ sequence }) =>
        socket.send(encode(numbered({ type: 'ack' }, sequence)), server),
      );
      host.subscribe(end$, () => host.finish({ ok: true, text: 'fell silent' }));
    });
  },
};
