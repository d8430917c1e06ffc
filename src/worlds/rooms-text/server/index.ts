import { blame } from '../../../actors/effects.js';
import { onEach, refuse, refuseName, reject, reply } from '../../engines/rooms/server/session.js';
import { COMMANDS } from '../codec/index.js';
import { sessionSetup } from './setup.js';

const AFTER_NICK = COMMANDS.filter((type) => !['NICK', 'QUIT', 'CLEAR'].includes(type));

const tooEarly = { actions: [blame('NICK comes first'), reply('ERR_NOTREGISTERED')] } as const;
const needs = (count: number) =>
  reject(
    { type: 'fewerThan', params: count },
    'ERR_NEEDMOREPARAMS',
    'a command has all its parameters',
  );
const noText = refuse('noText', 'ERR_NOTEXTTOSEND');
const noSuchRoom = refuse('noSuchRoom', 'ERR_NOSUCHROOM');
const toAnother = [
  refuse('noSuchUser', 'ERR_NOSUCHUSER'),
  refuse('toSelf', 'ERR_CANNOTSENDTOUSER'),
];
const wouldNotFit = refuse('wouldNotFit', 'ERR_CANNOTSENDTOUSER');

/** The server's side of one connection. */
export const session = sessionSetup.createMachine({
  id: 'session',
  context: ({ input }) => ({ ...input, keysMade: 0 }),
  initial: 'unregistered',
  on: {
    NICK: [
      reject({ type: 'fewerThan', params: 1 }, 'ERR_NONICKNAMEGIVEN', 'NICK has a nickname'),
      reject('nickTooLong', 'ERR_EXCEEDNICKMAXLENGTH', 'a nickname has at most 10 characters'),
      reject('badNick', 'ERR_ERRONEUSNICKNAME', 'a nickname is letters and digits'),
      refuseName('nickInUse', 'ERR_NICKNAMEINUSE'),
      { target: '.registered', actions: ['takeNick', reply('CONNECTED')] },
    ],
    QUIT: '.terminated',
    CLEAR: {},
    malformed: [
      { guard: 'blankLine' },
      reject('lineTooLong', 'ERR_LINETOOLONG', 'a line has at most 510 characters'),
      {
        actions: [
          blame('a line is a known command, without NUL or CR'),
          reply('ERR_UNKNOWNCOMMAND'),
        ],
      },
    ],
  },
  states: {
    unregistered: { on: onEach(AFTER_NICK, tooEarly) },
    registered: {
      on: {
        JOIN: [
          needs(1),
          reject('roomTooLong', 'ERR_EXCEEDROOMMAXLENGTH', 'a room has at most 255 characters'),
          reject('badRoom', 'ERR_NOSUCHROOM', 'a room is #, then letters and digits'),
          refuse('roomFull', 'ERR_ROOMISFULL'),
          { actions: 'join' },
        ],
        LEAVE: [needs(1), noSuchRoom, refuse('notInRoom', 'ERR_NOTINROOM'), { actions: 'leave' }],
        LIST: [noSuchRoom, { actions: 'listRooms' }],
        USERS: [needs(1), noSuchRoom, { actions: 'listUsers' }],
        SEND: [
          needs(1),
          noText,
          noSuchRoom,
          refuse('notInRoom', 'ERR_CANNOTSENDTOROOM'),
          refuse('wouldNotFit', 'ERR_CANNOTSENDTOROOM'),
          { actions: 'sendToRoom' },
        ],
        WHISPER: [needs(1), noText, ...toAnother, wouldNotFit, { actions: 'sendToUser' }],
        SECURE: [
          needs(2),
          noText,
          ...toAnother,
          refuse('cannotEncrypt', 'ERR_CANNOTENCRYPT'),
          { actions: 'sendEncrypted' },
        ],
        FILE: [
          needs(1),
          ...toAnother,
          refuse('noText', 'ERR_NOTHINGTOSEND'),
          needs(4),
          reject(
            'badPiece',
            'ERR_CANNOTSENDTOUSER',
            'a piece is base64, within a file of at most 512 KiB',
          ),
          wouldNotFit,
          { actions: 'sendToUser' },
        ],
        KEYGEN: [
          refuse('noMoreKeys', 'ERR_CANNOTGENERATEKEY'),
          { actions: ['makeKeys', 'countKeys'] },
        ],
        DECRYPT: [needs(1), refuse('noText', 'ERR_NOTEXTTODECRYPT'), { actions: 'decrypt' }],
      },
    },
    terminated: { type: 'final', entry: reply('TERMINATED') },
  },
});
