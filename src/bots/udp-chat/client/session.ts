import { assertEvent, assign, emit, enqueueActions, setup } from 'xstate';
import { note } from '../../../actors/effects.js';
import type { Verdict } from '../../../actors/journal.js';
import type { Note } from '../../../worlds/engines/stop-and-wait/notes.js';
import type { Content, Packet } from '../../../worlds/udp-chat/codec/index.js';
import { parseBroadcast, parseList, REPLIES } from '../../../worlds/udp-chat/codec/texts.js';
import { PRIVATE, PUBLIC } from '../../../worlds/udp-chat/notes.js';

/** What the user asks for. The text of a proposal is the names of those to invite. */
export type Command =
  | { type: 'login' | 'say'; text: string }
  | { type: 'propose'; text: string; isDirect: boolean }
  | { type: 'who' | 'join' | 'decline' | 'leave' | 'logout' }
  /** Any request, whether or not the rules allow it. */
  | { type: 'request'; packet: Content };

/** Whether anything has yet to be acknowledged. */
export type Backlog = { type: 'backlog'; isBehind: boolean };

type Emitted =
  | { type: 'note'; note: Note }
  | { type: 'offer'; packet: Content }
  | { type: 'roster'; text: string }
  | { type: 'direct'; text: string }
  | { type: 'invited' };

interface Context {
  /** The server's host. */
  readonly server: string;
  readonly name: string;
  /** The mode to choose when the server offers both, and that of its chat. */
  readonly wantsDirect: boolean;
  readonly isDirect: boolean;
  /** A direct message has yet to be acknowledged. */
  readonly isBehind: boolean;
  /** The latest list was asked for only to see whether the server still knows this client. */
  readonly isPolling: boolean;
  readonly verdict: Verdict;
}

const offer = (packet: Content) => ({ type: 'offer', packet }) as const;

const chat = setup({
  types: {
    input: {} as Pick<Context, 'server'>,
    context: {} as Context,
    events: {} as Packet | Command | Backlog | { type: 'gaveUp' | 'silence' },
    emitted: {} as Emitted,
    output: {} as Verdict,
  },
  guards: {
    isDirect: ({ context }) => context.isDirect,
    isWanted: ({ context }) => !context.isPolling,
    isDrained: ({ context }) => !context.isBehind,
    isForgotten: ({ event }) => 'text' in event && event.text === REPLIES.stranger.text,
  },
  actions: {
    request: emit((_, packet: Content) => offer(packet)),
    connect: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'login');
      enqueue.assign({ name: event.text });
      enqueue.emit(offer({ type: 'connect', text: event.text }));
    }),
    reconnect: emit(({ context }) => offer({ type: 'connect', text: context.name })),
    disconnect: emit(({ context }) => offer({ type: 'disconnect', text: context.name })),
    say: enqueueActions(({ event, enqueue }, room: string) => {
      assertEvent(event, 'say');
      enqueue.emit({ type: 'note', note: { type: 'said', room, text: event.text } });
      enqueue.emit(offer({ type: 'message', isPrivate: room === PRIVATE, text: event.text }));
    }),
    sayDirectly: emit(({ event }) => {
      assertEvent(event, 'say');
      return { type: 'direct', text: event.text };
    }),
    propose: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'propose');
      enqueue.assign({ wantsDirect: event.isDirect });
      enqueue.emit(offer({ type: 'invite', text: event.text }));
    }),
    chooseMode: emit(({ context }) => offer({ type: 'chooseMode', isDirect: context.wantsDirect })),
    meet: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'invitationValid');
      enqueue.assign({ isDirect: event.isDirect });
      enqueue.emit({ type: 'roster', text: event.text });
    }),
    showMessage: note(({ event }) => {
      assertEvent(event, 'broadcast');
      const room = event.isPrivate ? PRIVATE : PUBLIC;
      return { type: 'told', room, ...parseBroadcast(event.text) };
    }),
    showList: enqueueActions(({ event, enqueue }) => {
      assertEvent(event, 'list');
      const users = parseList(event.text);
      for (const room of [PUBLIC, PRIVATE]) {
        const here = users.filter(({ isPrivate }) => isPrivate === (room === PRIVATE));
        const names = here.map(({ name }) => name);
        enqueue.emit({ type: 'note', note: { type: 'listed', room, names } });
      }
    }),
  },
});

const request = (type: Content['type']) => ({ type: 'request', params: { type } }) as const;
const say = (room: string) => ({ type: 'say', params: room }) as const;
const show = (type: 'notice' | 'refused') =>
  note(({ event }: { event: Packet }) => ({ type, text: event.text }));
const refused = { actions: show('refused') };
const admitted = { target: '#client.online.private', actions: 'meet' } as const;
const invited = { target: 'invited', actions: show('notice') } as const;

/** A client. The server's pushes come in order, so they have the last word on where it is. */
export const client = chat.createMachine({
  id: 'client',
  context: ({ input }) => ({
    ...input,
    name: '',
    wantsDirect: false,
    isDirect: false,
    isBehind: false,
    isPolling: false,
    verdict: { ok: false, text: 'never got in' },
  }),
  output: ({ context }) => context.verdict,
  initial: 'offline',
  on: {
    gaveUp: '.lost',
    backlog: { actions: assign({ isBehind: ({ event }) => event.isBehind }) },
  },
  states: {
    offline: { on: { login: { target: 'connecting', actions: 'connect' }, logout: 'done' } },
    connecting: {
      on: {
        ack: 'online',
        connectInvalid: { target: 'offline', ...refused },
        tooMany: { target: 'offline', ...refused },
        logout: 'done',
      },
    },
    online: {
      entry: note(({ context: { name } }) => ({ type: 'named', name })),
      initial: 'public',
      on: {
        who: { actions: [assign({ isPolling: false }), request('listRequest')] },
        request: { actions: { type: 'request', params: ({ event }) => event.packet } },
        logout: 'disconnecting',
        broadcast: { actions: 'showMessage' },
        list: { guard: 'isWanted', actions: 'showList' },
        // The server has restarted, or has dropped this client.
        connectInvalid: { guard: 'isForgotten', target: 'connecting', actions: 'reconnect' },
        silence: { actions: [assign({ isPolling: true }), request('listRequest')] },
        sendInvalid: refused,
        publicInPrivate: refused,
        chatOver: refused,
        tooMany: refused,
      },
      states: {
        public: {
          entry: note({ type: 'joined', room: PUBLIC }),
          initial: 'free',
          on: {
            say: { actions: say(PUBLIC) },
            offerModes: { actions: 'chooseMode' },
            close: { target: '.free', actions: show('notice') },
          },
          states: {
            free: {
              on: { propose: { actions: 'propose' }, invite: invited, invitationValid: admitted },
            },
            invited: {
              entry: emit({ type: 'invited' }),
              on: {
                join: { target: 'free', actions: request('accept') },
                decline: { target: 'free', actions: request('refuse') },
                invitationValid: admitted,
              },
            },
            // News of the chat that it has quit may still be on its way.
            returned: {
              id: 'returned',
              on: { propose: { target: 'free', actions: 'propose' }, invite: invited },
            },
          },
        },
        private: {
          entry: [note({ type: 'left', room: PUBLIC }), note({ type: 'joined', room: PRIVATE })],
          exit: [emit({ type: 'roster', text: '' }), note({ type: 'left', room: PRIVATE })],
          initial: 'chatting',
          on: {
            invitationValid: { actions: 'meet' },
            close: { target: 'public', actions: show('notice') },
          },
          states: {
            chatting: {
              on: {
                say: [{ guard: 'isDirect', actions: 'sayDirectly' }, { actions: say(PRIVATE) }],
                leave: 'draining',
              },
            },
            draining: {
              always: { guard: 'isDrained', target: '#returned', actions: request('quit') },
            },
          },
        },
      },
    },
    disconnecting: {
      entry: ['disconnect', assign({ verdict: { ok: true, text: 'disconnected' } })],
      on: { broadcast: { actions: 'showMessage' }, ack: 'done' },
    },
    done: { type: 'final', entry: note({ type: 'gone', lost: false }) },
    lost: {
      type: 'final',
      entry: [
        assign({ verdict: { ok: false, text: 'got no answer from the server' } }),
        note(({ context }) => ({ type: 'parted', peer: context.server, lost: true })),
        note({ type: 'gone', lost: true }),
      ],
    },
  },
});
