import { cutOctets } from '../../engines/console/text.js';
import { MAX_LINE, type Message } from './index.js';

export const MAX_NICK = 10;
export const MAX_ROOM = 255;

/** `<command>` and `<name>` stand for the request's command and its first parameter. */
const REPLIES = {
  CONNECTED: 'CONNECTED',
  TERMINATED: 'TERMINATED',
  ERR_NONICKNAMEGIVEN: 'Error: No nickname given',
  ERR_NICKNAMEINUSE: 'Error: Nickname <name> is already in use',
  ERR_ERRONEUSNICKNAME: 'Error: Erroneus nickname <name>',
  ERR_EXCEEDNICKMAXLENGTH: 'Error: exceed the maximum length of a nickname',
  ERR_NEEDMOREPARAMS: 'Error: <command> did not enough parameters',
  ERR_ROOMISFULL: 'Error: Cannot join room <name>',
  ERR_NOSUCHROOM: 'Error: No such room <name>',
  ERR_EXCEEDROOMMAXLENGTH: 'Error: exceed the maximum length of a room',
  ERR_NOTINROOM: "Error: You're not on that room <name>",
  ERR_NOTEXTTOSEND: 'Error: No text to send',
  ERR_CANNOTSENDTOROOM: 'Error: Cannot send to room <name>',
  // The spec names these, and gives them no text.
  ERR_CANNOTSENDTOUSER: 'Error: Cannot send to user <name>',
  ERR_NOSUCHUSER: 'Error: No such user <name>',
  ERR_NOTHINGTOSEND: 'Error: Nothing to send',
  ERR_CANNOTENCRYPT: 'Error: Cannot encrypt',
  ERR_CANNOTGENERATEKEY: 'Error: Cannot generate key',
  ERR_CANNOTDECRYPT: 'Error: Cannot decrypt',
  ERR_NOTEXTTODECRYPT: 'Error: No text to decrypt',
  // It has no name for these.
  ERR_NOTREGISTERED: 'Error: You have not registered',
  ERR_UNKNOWNCOMMAND: 'Error: Unknown command',
  ERR_LINETOOLONG: 'Error: exceed the maximum length of a message',
};

export type Reply = keyof typeof REPLIES;

export const ROOMS = 'Available rooms: ';
export const USERS = 'Users in ';
export const PRIVATE_KEY = 'Private Key=';
export const PUBLIC_KEY = 'Public Key=';
export const DECRYPTED = 'Decrypted message=';

export function replyText(reply: Reply, { type, params: [name = ''] }: Message): string {
  const text = REPLIES[reply].replace('<command>', type).replace('<name>', () => name);
  // Half a character would become a longer one in `utf` framing.
  return cutOctets(text, MAX_LINE);
}

/**
 * The line that passes a SEND, WHISPER, SECURE or FILE on. To a user it is the request itself, with
 * the sender's nick in the place of the recipient's, and without the key.
 */
export function forwarded({ type, params, text }: Message, from: string): string {
  if (type === 'SEND') return `${params.join('')} ${from} :${text}`;
  return `${[type, from, ...(type === 'FILE' ? params.slice(1) : [])].join(' ')} :${text}`;
}
