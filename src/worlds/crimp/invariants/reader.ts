import { lengthOfString, stringIn } from '../../engines/rooms/invariants/java-strings.js';
import type { Reader, Request } from '../../engines/rooms/invariants/reader.js';

export interface Command extends Request {
  readonly user: string;
  readonly code: string;
  readonly room: string;
  readonly text: string;
}

const ABOUT_A_ROOM = ['CTRM', 'JOIN', 'LEAV', 'LSMB', 'RETV'];

function request(frame: string): Command {
  const [user = '', word = '', room = '', ...words] = (stringIn(frame) ?? '').split(' ');
  const [code, text] = [word === 'LIST' ? 'LSRM' : word, words.join(' ')];
  const isWhole =
    ['LSRM', 'DSCT'].includes(code) ||
    (room !== '' && (text === '' ? ABOUT_A_ROOM.includes(code) : code === 'POST'));
  const fault = user && isWhole ? undefined : 'a command is a user, a code and that code’s fields';
  return { user, code, room, text, fault };
}

export const reader: Reader<Command, string> = {
  lengthOf: lengthOfString,
  maxBytes: Infinity,
  request,
  reply: stringIn,
};
