import type { Message } from '../codec/index.js';
import { keysIn } from '../codec/keys.js';
import type { CheckerFactory } from './checker.js';

/** Long enough not to turn up in cipher text by chance. */
const MIN_SAMPLE_BYTES = 8;
const SAMPLE_BYTES = 24;

/** On a link whose client has a key, neither what is said nor the key can be read off the wire. */
export const secrecyChecker: CheckerFactory = ({ members }, violate) => {
  const keyed = new Set(members.flatMap(({ name, settings }) => (settings.key ? [name] : [])));
  const keys = [...new Set(members.map(({ settings }) => settings.key))].flatMap(keysIn);
  const encrypted = new Set<string>();
  return {
    see(entry) {
      if (entry.type === 'open' && entry.dialled && keyed.has(entry.host))
        encrypted.add(entry.link);
      if (entry.type !== 'sent') return;
      const { host, peer, link, message, bytes } = entry;
      if (message.type !== 'datagram' && !encrypted.has(link)) return;
      const shows = (plain: Buffer): boolean =>
        plain.length >= MIN_SAMPLE_BYTES && bytes.includes(plain.subarray(0, SAMPLE_BYTES));
      if (plainTextOf(message).some(shows)) {
        violate('no-plain-text', `${host} sent ${peer} a message in the clear`);
      }
      if (keys.some(shows)) violate('no-plain-text', `${host} sent ${peer} a key`);
    },
  };
};

function plainTextOf(message: Message): Buffer[] {
  if (message.type === 'datagram') return message.parts.map(({ bytes }) => bytes);
  if (message.type !== 'rpc') return [];
  return message.messages.flatMap((each) => {
    if (each.type === 'invoke') return [each.request.body];
    if (each.type !== 'answer') return [];
    return [each.answer.type === 'result' ? each.answer.body : Buffer.from(each.answer.text)];
  });
}
