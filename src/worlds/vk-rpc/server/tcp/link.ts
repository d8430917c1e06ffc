import { assertEvent, assign, enqueueActions, setup } from 'xstate';
import { send, type Effect } from '../../../../actors/effects.js';
import type { LinkEvent } from '../../../../actors/link.js';
import { FLAG_CRC32C, type TcpHeard, type TcpSent } from '../../codec/tcp/index.js';
import type { Ciphers, Side } from '../../rules/negotiation.js';

interface Input {
  readonly side: Side;
  readonly readTimeoutMs: number;
}

type Fault = { type: 'refuse'; rule: string } | { type: 'silence'; isMidPacket: boolean };
type Change = ({ type: 'encrypt' } & Ciphers) | { type: 'opened'; crc32c: boolean };

const HUNG_UP = 'the server hung up during set-up; it may want a key, or another one';

const refuse = (rule: string) =>
  ({ target: '#tcpLink.closed', actions: { type: 'refuse', params: rule } }) as const;

/** Either end of a TCP connection: Nonce, Handshake, and then a keep-alive beside the messages. */
export const tcpLink = setup({
  types: {
    context: {} as Input & { readonly pingId: bigint; readonly reason: string },
    input: {} as Input,
    events: {} as TcpHeard | LinkEvent | Fault,
    emitted: {} as Effect<TcpSent> | Change,
    output: {} as string,
  },
  guards: {
    midPacket: ({ event }) => event.type === 'silence' && event.isMidPacket,
    rightPong: ({ context, event }) => event.type === 'pong' && event.id === context.pingId,
  },
  actions: {
    greet: enqueueActions(({ context: { side }, enqueue }) => {
      if (side.greeting) enqueue.emit({ type: 'send', message: side.greeting });
    }),
    answerNonce: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'nonce');
      const decision = context.side.answerNonce(event);
      if (typeof decision === 'string') return enqueue.raise({ type: 'refuse', rule: decision });
      if (decision.ciphers) enqueue.emit({ type: 'encrypt', ...decision.ciphers });
      enqueue.emit({ type: 'send', message: decision.reply });
    }),
    answerHandshake: enqueueActions(({ context, event, enqueue }) => {
      assertEvent(event, 'handshake');
      const message = context.side.answerHandshake?.(event);
      if (message) enqueue.emit({ type: 'send', message });
      enqueue.assign({ reason: 'the peer closed it' });
      enqueue.emit({ type: 'opened', crc32c: (event.flags & FLAG_CRC32C) !== 0 });
    }),
    refuse: enqueueActions(({ enqueue }, rule: string) => {
      enqueue.assign({ reason: rule });
      enqueue.emit({ type: 'blame', rule });
    }),
  },
  delays: { setUpTimeout: ({ context }) => 2 * context.readTimeoutMs },
}).createMachine({
  id: 'tcpLink',
  context: ({ input }) => ({ ...input, pingId: 0n, reason: HUNG_UP }),
  output: ({ context }) => context.reason,
  initial: 'settingUp',
  on: {
    refuse: { target: '.closed', actions: { type: 'refuse', params: ({ event }) => event.rule } },
    disconnected: '.closed',
  },
  states: {
    settingUp: {
      initial: 'awaitingNonce',
      entry: 'greet',
      after: { setUpTimeout: refuse('Nonce and Handshake come within two time-outs') },
      states: {
        awaitingNonce: { on: { nonce: { target: 'awaitingHandshake', actions: 'answerNonce' } } },
        awaitingHandshake: {
          on: { handshake: { target: '#tcpLink.open', actions: 'answerHandshake' } },
        },
      },
    },
    open: {
      initial: 'alive',
      on: {
        ping: { actions: send(({ event: { id } }) => ({ type: 'pong', id })) },
        pong: refuse('a Pong answers a Ping'),
      },
      states: {
        alive: {
          on: {
            silence: [
              { guard: 'midPacket', ...refuse('a packet arrives whole within the time-out') },
              { target: 'awaitingPong' },
            ],
          },
        },
        awaitingPong: {
          entry: [
            assign({ pingId: ({ context }) => context.pingId + 1n }),
            send(({ context }) => ({ type: 'ping', id: context.pingId })),
          ],
          on: {
            pong: { guard: 'rightPong', target: 'alive' },
            silence: refuse('a Ping is answered within the time-out'),
          },
        },
      },
    },
    closed: { type: 'final' },
  },
});
