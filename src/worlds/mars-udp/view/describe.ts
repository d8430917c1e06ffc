import { formatId, type Body, type Message } from '../codec.js';

export function describeBody(body: Body): string {
  if (body.type === 'syn') return `SYN ${body.command}`;
  if (body.type === 'data') return `DATA seq ${body.seq}, ${body.data.length} B`;
  return `${body.type.toUpperCase()} seq ${body.seq} ack ${body.ack}`;
}

export function describe(message: Message): string {
  if (message.type === 'invalid') return `invalid: ${message.rule}`;
  return `${describeBody(message)} #${formatId(message.id)}`;
}
