import { enqueueActions, setup } from 'xstate';
import type { Effect } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { Codec, LinkEvent } from '../../../actors/link.js';
import { clientCodec } from '../../../worlds/robot-world/codec/index.js';
import type { Request, Response } from '../../../worlds/robot-world/codec/messages.js';

/** A request, or any text in the place of one. */
export type Line = Request | { readonly type: 'garbled'; readonly text: string };

/** Lines that are sent together, and the pause after them. */
export interface Burst {
  readonly lines: readonly Line[];
  readonly pauseMs: number;
}

export const lineCodec: Codec<Response, Line> = {
  decode: clientCodec.decode,
  encode: (line) =>
    line.type === 'garbled' ? Buffer.from(`${line.text}\n`) : clientCodec.encode(line),
};

interface Input {
  readonly script: readonly Burst[];
}

/** Sends what it has planned, whatever the server answers. */
export const reciter = setup({
  types: {
    input: {} as Input,
    context: {} as Input & { readonly sent: number },
    events: {} as Response | LinkEvent,
    emitted: {} as Effect<Line>,
    output: {} as Verdict,
  },
  delays: { pause: ({ context: { script, sent } }) => script[sent - 1]?.pauseMs ?? 0 },
  guards: { hasMore: ({ context: { script, sent } }) => sent < script.length },
  actions: {
    sendBurst: enqueueActions(({ context: { script, sent }, enqueue }) => {
      for (const message of script[sent]?.lines ?? []) enqueue.emit({ type: 'send', message });
      enqueue.assign({ sent: sent + 1 });
    }),
  },
}).createMachine({
  id: 'reciter',
  context: ({ input }) => ({ ...input, sent: 0 }),
  output: ({ context: { script, sent } }) =>
    sent < script.length
      ? { ok: false, text: 'lost the connection' }
      : { ok: true, text: 'sent all that it had planned' },
  initial: 'sending',
  states: {
    sending: {
      entry: 'sendBurst',
      after: {
        pause: [{ guard: 'hasMore', target: 'sending', reenter: true }, { target: 'done' }],
      },
      on: { disconnected: 'done' },
    },
    done: { type: 'final' },
  },
});
