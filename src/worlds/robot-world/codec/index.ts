import { endingWith, frames } from '../../../actors/framing.js';
import type { Codec } from '../../../actors/link.js';
import { formatPoint } from '../settings/terrain.js';
import {
  isResponse,
  noticeFor,
  type Invalid,
  type Message,
  type Request,
  type Response,
} from './messages.js';
import { encodeRequest, parseRequest, wordsOf } from './requests.js';
import { encodeResponse, parseResponse } from './responses.js';

export const MAX_REQUEST_BYTES = 8 * 1024;
export const MAX_RESPONSE_BYTES = 256 * 1024;

export const LINE = endingWith('\n');

export const TOO_LONG: Invalid = {
  type: 'invalid',
  refusal: 'invalid',
  rule: 'a request ends with a newline',
};

export const serverCodec: Codec<Request | Invalid, Response> = {
  decode: frames({
    measure: LINE,
    limitBytes: MAX_REQUEST_BYTES,
    parse: parseRequest,
    overflow: () => TOO_LONG,
  }),
  encode: encodeResponse,
};

export const clientCodec: Codec<Response, Request> = {
  decode: frames({ measure: LINE, limitBytes: MAX_RESPONSE_BYTES, parse: parseResponse }),
  encode: encodeRequest,
};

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
