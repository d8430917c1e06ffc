// A bot of two connections: a laggard that reads slowly, and a flooder that says far more to it.
import { forkJoin, mergeMap, map, tap, timer } from 'rxjs';
import { send } from '../../../actors/effects.js';
import type { Host } from '../../../actors/host.js';
import type { Connection } from '../../../actors/network.js';
import { catchRefusal } from '../../../actors/operators.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import type { Note } from '../../../worlds/irc/notes.js';
import type { Settings } from '../../../worlds/irc/settings.js';
import type { Bot } from '../../world-module.js';
import { inputFor, lines, runScript, scripted } from './scripted.js';

/** 2 Mbit/s. */
const BYTES_A_MS = 250;
/** Each goes to ten channels, so together they are over half a megabyte. */
const FLOOD_LINES = 120;
const HEAD_START_MS = 1000;

const channelsOf = (nick: string): string =>
  Array.from({ length: 10 }, (_, n) => `&${nick}${n}`).join(',');

/** Either connection: it sends its script, and stays for as long as its patience lasts. */
export const hog = scripted.createMachine({
  id: 'hog',
  context: ({ input }) => input,
  on: {
    disconnected: '.gone',
    PING: { actions: send(({ event }) => lines(`PONG :${event.params[0]}`)) },
  },
  after: { patience: '.gone' },
  initial: 'registering',
  states: {
    registering: {
      entry: send(({ context }) => lines(...context.login())),
      on: { '001': 'acting' },
    },
    acting: { entry: send(({ context }) => lines(...(context.script ?? []))) },
    gone: { type: 'final' },
  },
});

function readSlowly(host: Host, connection: Connection): void {
  // The session hears of a reset.
  const data$ = connection.data$.pipe(catchRefusal(() => ''));
  host.subscribe(data$, ({ length }) => {
    connection.pause();
    host.clock.after(Math.ceil(length / BYTES_A_MS), () => connection.resume());
  });
}

export const hogBot: Bot<Settings, Note> = {
  summary: 'Floods ten channels, in which a second connection of its own reads slowly',
  start(host, config) {
    const [laggard, flooder] = [inputFor(host, config.settings), inputFor(host, config.settings)];
    const channels = channelsOf(laggard.nick);
    const flood = Array<string>(FLOOD_LINES).fill(`PRIVMSG ${channels} :${'x'.repeat(390)}`);
    const connection$ = connect(host, serverOf(config));
    const laggard$ = connection$.pipe(
      tap((connection) => readSlowly(host, connection)),
      mergeMap((each) => runScript(host, each, hog, { ...laggard, script: [`JOIN ${channels}`] })),
    );
    const flooder$ = timer(HEAD_START_MS, host.scheduler).pipe(
      mergeMap(() => connection$),
      mergeMap((each) => runScript(host, each, hog, { ...flooder, script: flood })),
    );
    const verdict$ = forkJoin([laggard$, flooder$]).pipe(
      map(([verdict]) => verdict),
      catchRefusal((text) => ({ ok: false, text })),
    );
    host.subscribe(verdict$, (verdict) => host.finish(verdict));
    return { shutDown: () => host.finish({ ok: false, text: 'was stopped before its end' }) };
  },
};
