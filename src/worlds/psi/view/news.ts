import type { ClientNews } from '../../world.js';
import type { Message } from '../codec.js';

/** A robot's first message is its name. */
export function clientNews(): ClientNews<Message> {
  let name: string | undefined;
  return {
    see(message) {
      if (message.type === 'message') name ??= Buffer.from(message.text, 'latin1').toString();
      if (message.type === 'keyRequest') return { name };
      return message.type === 'logout' ? { did: 'got home' } : undefined;
    },
  };
}
