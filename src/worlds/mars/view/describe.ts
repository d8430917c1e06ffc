import { quoted } from '../../../actors/printable.js';
import { REPLIES, type Message } from '../codec.js';

export function describe(message: Message): string {
  switch (message.type) {
    case 'name':
    case 'password':
    case 'info': {
      const { type, bytes, first, last } = message;
      return `${first ? type.replace('info', 'INFO') : '…'} ${quoted(bytes)}${last ? '' : ' …'}`;
    }
    case 'foto':
      return `FOTO ${message.length}`;
    case 'data':
      return `… ${message.bytes.length} bytes of the photo`;
    case 'checksum':
      return `checksum ${message.sum}`;
    case 'garbled':
    case 'junk':
      return `${message.type} ${quoted(message.text)}`;
    default:
      return REPLIES[message.type];
  }
}
