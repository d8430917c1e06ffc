import {
  noticeFor,
  type Launch,
  type Message,
  type Order,
  type Response,
} from '../codec/messages.js';
import { argumentsOf } from '../codec/requests.js';
import { formatPoint } from '../settings/terrain.js';

export function isResponse(message: Message): message is Response {
  return message.type === 'ok' || message.type === 'error' || message.type === 'garbled';
}

export function wordsOf(command: Launch | Order): string {
  return [command.type, ...argumentsOf(command)].join(' ');
}

export function describe(message: Message): string {
  if (message.type === 'invalid') return `invalid: ${message.rule}`;
  if (!isResponse(message)) return `${message.robot}: ${wordsOf(message)}`;
  if (message.type === 'garbled') return `garbled: ${message.text}`;
  if (message.type === 'error') return `ERROR ${message.message}`;
  const { data, state } = message;
  const parts = [
    noticeFor(message) === undefined ? (data.message ?? 'OK') : 'was hit:',
    data.robot,
    state.position && formatPoint(state.position),
    state.direction,
    state.status !== 'NORMAL' && state.status,
    ...(data.objects ?? []).map(
      ({ direction, type, distance }) => `${direction.charAt(0)}${distance}:${type.toLowerCase()}`,
    ),
  ];
  return parts.filter(Boolean).join(' ');
}
