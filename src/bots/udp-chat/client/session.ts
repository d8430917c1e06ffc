import { assign, setup } from 'xstate';
import { numbered, type Content, type Packet } from '../../../worlds/udp-chat/codec/index.js';
import {
  parseBroadcast,
  parseList,
  parseRoster,
  REPLIES,
} from '../../../worlds/udp-chat/codec/texts.js';
import { PRIVATE, PUBLIC } from '../../../worlds/udp-chat/notes.js';
import type { Terminal } from './index.js';

/** What the user asks for. */
export type Wish =
  | { type: 'login' | 'say'; text: string }
  | { type: 'propose'; names: readonly string[]; isDirect: boolean }
  | { type: 'who' | 'join' | 'decline' | 'leave' | 'logout' };

type Heard = Packet | Wish | { type: 'connected' | 'disconnected' | 'drained' | 'gaveUp' };

interface Context {
  readonly terminal: Terminal;
  /** The mode to choose, when the server offers both. */
  readonly wantsDirect: boolean;
  readonly isDirect: boolean;
}

const packetIn = (event: Heard): Packet =>
  'sequence' in event ? event : numbered({ type: 'ack' }, 0);
const textIn = (event: Heard): string => ('text' in event ? event.text : '');

const chat = setup({
  types: { input: {} as Terminal, context: {} as Context, events: {} as Heard },
  guards: {
    isDirect: ({ context }) => context.isDirect,
    isDrained: ({ context }) => context.terminal.mesh.backlog === 0,
    isForgotten: ({ event }) => textIn(event) === REPLIES.stranger.text,
  },
  actions: {
    request: ({ context }, type: Content['type']) => context.terminal.request({ type }),
    connect: ({ context, event }) =>
      context.terminal.request({ type: 'connect', text: textIn(event) }),
    disconnect: ({ context: { terminal } }) =>
      terminal.request({ type: 'disconnect', text: terminal.name }),
    say: ({ context, event }, room: string) => {
      const text = textIn(event);
      context.terminal.tell({ type: 'said', room, text });
      context.terminal.request({ type: 'message', isPrivate: room === PRIVATE, text });
    },
    sayDirectly: ({ context, event }) => context.terminal.mesh.say(textIn(event)),
    propose: ({ context, event }) =>
      event.type === 'propose' &&
      context.terminal.request({ type: 'invite', text: event.names.join(',') }),
    keepWish: assign({ wantsDirect: ({ event }) => event.type === 'propose' && event.isDirect }),
    chooseMode: ({ context }) =>
      context.terminal.request({ type: 'chooseMode', isDirect: context.wantsDirect }),
    keepMode: assign({ isDirect: ({ event }) => packetIn(event).isDirect }),
    meet: ({ context, event }) => context.terminal.mesh.meet(parseRoster(textIn(event))),
    part: ({ context }) => context.terminal.mesh.meet([]),

    enter: ({ context }, room: string) => context.terminal.tell({ type: 'joined', room }),
    exit: ({ context }, room: string) => context.terminal.tell({ type: 'left', room }),
    show: ({ context, event }, type: 'notice' | 'refused') =>
      context.terminal.tell({ type, text: textIn(event) }),
    showMessage: ({ context, event }) => {
      const { text, isPrivate } = packetIn(event);
      const room = isPrivate ? PRIVATE : PUBLIC;
      context.terminal.tell({ type: 'told', room, ...parseBroadcast(text) });
    },
    showList: ({ context, event }) => {
      const users = parseList(textIn(event));
      for (const room of [PUBLIC, PRIVATE]) {
        const here = users.filter(({ isPrivate }) => isPrivate === (room === PRIVATE));
        context.terminal.tell({ type: 'listed', room, names: here.map(({ name }) => name) });
      }
    },
  },
});

const doing = <T extends string, P extends string>(type: T, params: P) =>
  ({ type, params }) as const;
const refused = { actions: doing('show', 'refused') } as const;
const admitted = { target: '#client.online.private', actions: ['keepMode', 'meet'] } as const;
const invited = { target: 'invited', actions: doing('show', 'notice') } as const;

/** A client. The server's pushes come in order, so they have the last word on where it is. */
export const client = chat.createMachine({
  id: 'client',
  context: ({ input }) => ({ terminal: input, wantsDirect: false, isDirect: false }),
  initial: 'offline',
  on: { gaveUp: '.lost' },
  states: {
    offline: { on: { login: { target: 'connecting', actions: 'connect' }, logout: 'done' } },
    connecting: {
      on: {
        connected: 'online',
        connectInvalid: { target: 'offline', ...refused },
        tooMany: { target: 'offline', ...refused },
        logout: 'done',
      },
    },
    online: {
      initial: 'public',
      on: {
        who: { actions: doing('request', 'listRequest') },
        logout: 'disconnecting',
        broadcast: { actions: 'showMessage' },
        list: { actions: 'showList' },
        connectInvalid: { guard: 'isForgotten', target: 'lost' },
        sendInvalid: refused,
        publicInPrivate: refused,
        chatOver: refused,
        tooMany: refused,
      },
      states: {
        public: {
          entry: doing('enter', PUBLIC),
          initial: 'free',
          on: {
            say: { actions: doing('say', PUBLIC) },
            offerModes: { actions: 'chooseMode' },
            close: { target: '.free', actions: doing('show', 'notice') },
          },
          states: {
            free: {
              on: {
                propose: { actions: ['keepWish', 'propose'] },
                invite: invited,
                invitationValid: admitted,
              },
            },
            invited: {
              on: {
                join: { target: 'free', actions: doing('request', 'accept') },
                decline: { target: 'free', actions: doing('request', 'refuse') },
                invitationValid: admitted,
              },
            },
            // News of the chat that it has quit may still be on its way.
            returned: {
              on: {
                propose: { target: 'free', actions: ['keepWish', 'propose'] },
                invite: invited,
              },
            },
          },
        },
        private: {
          entry: [doing('exit', PUBLIC), doing('enter', PRIVATE)],
          exit: ['part', doing('exit', PRIVATE)],
          initial: 'chatting',
          on: {
            invitationValid: { actions: ['keepMode', 'meet'] },
            close: { target: 'public', actions: doing('show', 'notice') },
          },
          states: {
            chatting: {
              on: {
                say: [
                  { guard: 'isDirect', actions: 'sayDirectly' },
                  { actions: doing('say', PRIVATE) },
                ],
                leave: 'draining',
              },
            },
            draining: {
              always: {
                guard: 'isDrained',
                target: '#client.online.public.returned',
                actions: doing('request', 'quit'),
              },
              on: { drained: { target: 'draining', reenter: true } },
            },
          },
        },
      },
    },
    disconnecting: {
      entry: 'disconnect',
      on: { broadcast: { actions: 'showMessage' }, disconnected: 'done' },
    },
    done: { type: 'final' },
    lost: { type: 'final' },
  },
});
