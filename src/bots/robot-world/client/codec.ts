import { frames } from '../../../actors/framing.js';
import type { Codec } from '../../../actors/link.js';
import { clientCodec, LINE, MAX_RESPONSE_BYTES } from '../../../worlds/robot-world/codec/index.js';
import { parseLoosely, type LooseResponse } from '../../../worlds/robot-world/codec/loose.js';
import type { Request } from '../../../worlds/robot-world/codec/messages.js';

export const looseCodec: Codec<LooseResponse, Request> = {
  ...clientCodec,
  decode: frames({ measure: LINE, limitBytes: MAX_RESPONSE_BYTES, parse: parseLoosely }),
};
