import { assertEvent, emit, enqueueActions, setup } from 'xstate';
import type { LinkEvent, Outgoing } from '../../../../actors/wire.js';
import type { RpcMessage } from '../../codec/rpc/messages.js';
import type { TcpHeard, TcpSent } from '../../codec/tcp/index.js';
import type { Negotiator } from '../../rules/negotiation.js';

/** The client's is the shorter, so that the two do not ping at once. */
export const READ_TIMEOUT_MS = { client: 10_000, server: 11_000 } as const;

/** What the link tells the layer above it, and asks of its connection. */
export interface Port {
  deliver(messages: readonly RpcMessage[]): void;
  /** Finds room for a packet that is still arriving; 0 gives it back. */
  expect(length: number): void;
  isMidPacket(): boolean;
  /** Why the connection is about to end. */
  explain(reason: string): void;
}

interface Input {
  readonly negotiator: Negotiator;
  readonly port: Port;
  readonly readTimeoutMs: number;
}

type Event = TcpHeard | LinkEvent | { type: 'refuse'; rule: string } | { type: 'close' };

/** Either end of a TCP connection: Nonce, Handshake, and then messages with a keep-alive. */
export const tcpLink = setup({
  types: {
    context: {} as Input & { readonly pingId: bigint },
    input: {} as Input,
    events: {} as Event,
    emitted: {} as Outgoing<TcpSent>,
  },
  guards: {
    midPacket: ({ context }) => context.port.isMidPacket(),
    rightPong: ({ context, event }) => event.type === 'pong' && event.id === context.pingId,
  },
  actions: {
    greet: enqueueActions(({ context: { negotiator }, enqueue }) => {
      if (negotiator.greeting) enqueue.emit({ type: 'send', message: negotiator.greeting });
    }),
    negotiate: enqueueActions(({ context: { negotiator }, event, enqueue }) => {
      assertEvent(event, ['nonce', 'handshake']);
      const reply =
        event.type === 'nonce' ? negotiator.onNonce(event) : negotiator.onHandshake(event);
      if (typeof reply === 'string') enqueue.raise({ type: 'refuse', rule: reply });
      else if (reply) enqueue.emit({ type: 'send', message: reply });
    }),
    blame: enqueueActions(({ context, enqueue }, rule: string) => {
      context.port.explain(rule);
      enqueue.emit({ type: 'blame', rule });
    }),
    deliver: ({ context, event }) => {
      assertEvent(event, 'rpc');
      context.port.deliver(event.messages);
    },
    expect: ({ context }, length: number) => context.port.expect(length),
    ping: enqueueActions(({ context, enqueue }) => {
      const pingId = context.pingId + 1n;
      enqueue.assign({ pingId });
      enqueue.emit({ type: 'send', message: { type: 'ping', id: pingId } });
    }),
    pong: emit(({ event }) => {
      assertEvent(event, 'ping');
      return { type: 'send' as const, message: { type: 'pong' as const, id: event.id } };
    }),
  },
  delays: {
    readTimeout: ({ context }) => context.readTimeoutMs,
    setUpTimeout: ({ context }) => 2 * context.readTimeoutMs,
  },
}).createMachine({
  id: 'tcpLink',
  context: ({ input }) => ({ ...input, pingId: 0n }),
  initial: 'settingUp',
  on: {
    refuse: { target: '.closed', actions: { type: 'blame', params: ({ event }) => event.rule } },
    close: '.closed',
    disconnected: '.closed',
  },
  states: {
    settingUp: {
      initial: 'awaitingNonce',
      after: {
        setUpTimeout: {
          target: 'closed',
          actions: { type: 'blame', params: 'Nonce and Handshake come within two time-outs' },
        },
      },
      states: {
        awaitingNonce: {
          entry: 'greet',
          on: { nonce: { target: 'awaitingHandshake', actions: 'negotiate' } },
        },
        awaitingHandshake: { on: { handshake: { target: '#tcpLink.open', actions: 'negotiate' } } },
      },
    },
    // Only a whole packet starts the read time-out anew.
    open: {
      initial: 'trusting',
      on: {
        begun: { actions: { type: 'expect', params: ({ event }) => event.length } },
        pong: { target: 'closed', actions: { type: 'blame', params: 'a Pong answers a Ping' } },
      },
      states: {
        trusting: {
          entry: { type: 'expect', params: 0 },
          after: {
            readTimeout: [
              {
                guard: 'midPacket',
                target: '#tcpLink.closed',
                actions: { type: 'blame', params: 'a packet arrives whole within the time-out' },
              },
              { target: 'awaitingPong', actions: 'ping' },
            ],
          },
          on: {
            rpc: { target: 'trusting', reenter: true, actions: 'deliver' },
            ping: { target: 'trusting', reenter: true, actions: 'pong' },
          },
        },
        awaitingPong: {
          entry: { type: 'expect', params: 0 },
          after: {
            readTimeout: {
              target: '#tcpLink.closed',
              actions: { type: 'blame', params: 'a Ping is answered within the time-out' },
            },
          },
          on: {
            rpc: { target: 'awaitingPong', reenter: true, actions: 'deliver' },
            ping: { target: 'awaitingPong', reenter: true, actions: 'pong' },
            pong: { guard: 'rightPong', target: 'trusting' },
          },
        },
      },
    },
    closed: { type: 'final' },
  },
});
