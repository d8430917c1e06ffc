import type { Answer } from '../../engines/rooms/invariants/client-model.js';
import { MAX_LINE, type Line } from './reader.js';

/** Section 4 of the spec. `<name>` is the request's first parameter. */
const OF_THE_SPEC = {
  NONICKNAMEGIVEN: 'No nickname given',
  NICKNAMEINUSE: 'Nickname <name> is already in use',
  ERRONEUSNICKNAME: 'Erroneus nickname <name>',
  EXCEEDNICKMAXLENGTH: 'exceed the maximum length of a nickname',
  NEEDMOREPARAMS: '<command> did not enough parameters',
  ROOMISFULL: 'Cannot join room <name>',
  NOSUCHROOM: 'No such room <name>',
  EXCEEDROOMMAXLENGTH: 'exceed the maximum length of a room',
  NOTINROOM: "You're not on that room <name>",
  NOTEXTTOSEND: 'No text to send',
  CANNOTSENDTOROOM: 'Cannot send to room <name>',
};

/** The spec has no words for these. */
const OF_THE_PAGE = {
  CANNOTSENDTOUSER: 'Cannot send to user <name>',
  NOSUCHUSER: 'No such user <name>',
  NOTHINGTOSEND: 'Nothing to send',
  CANNOTENCRYPT: 'Cannot encrypt',
  CANNOTGENERATEKEY: 'Cannot generate key',
  CANNOTDECRYPT: 'Cannot decrypt',
  NOTEXTTODECRYPT: 'No text to decrypt',
  NOTREGISTERED: 'You have not registered',
  UNKNOWNCOMMAND: 'Unknown command',
  LINETOOLONG: 'exceed the maximum length of a message',
};

const TEXTS = { ...OF_THE_SPEC, ...OF_THE_PAGE };
/** A line that is cut short may end this much early, so as not to part a character. */
const CUT_SLACK = 3;

export type ErrorName = keyof typeof TEXTS;

export const isError = (line: string): boolean => line.startsWith('Error');

/** One of these errors. The page takes the first that applies, and the spec gives no order. */
export function errorFor(
  request: Line,
  names: readonly ErrorName[],
  keepsToPage: boolean,
): Answer<string> {
  const allowed = keepsToPage ? names.slice(0, 1) : names;
  const says = (line: string, name: ErrorName): boolean => {
    if (!keepsToPage && name in OF_THE_PAGE) return isError(line);
    const text = `Error: ${TEXTS[name]}`
      .replace('<command>', request.command)
      .replace('<name>', () => request.params[0] ?? '');
    if (text.length <= MAX_LINE) return line === text;
    return line.length >= MAX_LINE - CUT_SLACK && text.startsWith(line);
  };
  return {
    what: allowed.map((name) => `ERR_${name}`).join(' or '),
    fits: (line) => allowed.some((name) => says(line, name)),
    invariant: names[0] === 'NICKNAMEINUSE' ? 'unique-nick' : undefined,
  };
}
