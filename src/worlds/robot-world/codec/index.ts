import { endingWith, frames } from '../../../actors/framing.js';
import type { Codec } from '../../../actors/link.js';
import type { Invalid, Request, Response, SoundResponse } from './messages.js';
import { encodeRequest, parseRequest } from './requests.js';
import { encodeResponse, parseResponse } from './responses.js';

export const MAX_REQUEST_BYTES = 8 * 1024;
export const MAX_RESPONSE_BYTES = 256 * 1024;

export const LINE = endingWith('\n');

const TOO_LONG: Invalid = {
  type: 'invalid',
  refusal: 'invalid',
  rule: 'a request ends with a newline',
};

export const serverCodec: Codec<Request | Invalid, SoundResponse> = {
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
