import { defaultIfEmpty, mergeMap } from 'rxjs';
import { assertEvent, assign, setup } from 'xstate';
import { attach } from '../../../actors/attach.js';
import { send, type Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { LinkEvent } from '../../../actors/link.js';
import { quoted } from '../../../actors/printable.js';
import { connect } from '../../../actors/sockets.js';
import { serverOf } from '../../../worlds/config.js';
import { clientCodec, textOf, type Command, type Reply } from '../../../worlds/labyrinth/codec.js';
import type { Note } from '../../../worlds/labyrinth/notes.js';
import type { Settings } from '../../../worlds/labyrinth/settings.js';
import type { Program } from '../../../worlds/world.js';

const UNSERVED: Verdict = { ok: false, text: 'lost the server before it had a view' };

const served = (params: string) =>
  ({ target: '#newcomer.served', actions: { type: 'conclude', params } }) as const;

/** Shows that a server still lets players in. */
export const newcomer = setup({
  types: {
    context: {} as Verdict,
    events: {} as Reply | LinkEvent,
    emitted: {} as Effect<Command>,
    output: {} as Verdict,
  },
  actions: {
    conclude: assign((_, text: string) => ({ ok: true, text })),
    complain: assign(({ event }) => {
      assertEvent(event, 'fail');
      return { text: `got ${quoted(textOf(event))} in place of a view` };
    }),
  },
}).createMachine({
  id: 'newcomer',
  context: UNSERVED,
  output: ({ context }) => context,
  initial: 'waiting',
  on: {
    lose: served('found the game full or over'),
    fail: { target: '.refused', actions: 'complain' },
  },
  states: {
    waiting: { on: { startTurn: 'looking', change: 'looking' } },
    looking: { entry: send({ type: 'look' }), on: { lookReply: served('had a look') } },
    served: { type: 'final' },
    refused: { type: 'final' },
  },
});

export const newcomerBot: Program<Settings, Note> = {
  start(host, config) {
    const options = { input: undefined, codec: clientCodec };
    const verdict$ = connect(host, serverOf(config)).pipe(
      mergeMap((connection) => attach(host, connection, newcomer, options).done$),
      defaultIfEmpty(UNSERVED),
    );
    host.subscribe(verdict$, (verdict) => host.finish(verdict));
  },
};
