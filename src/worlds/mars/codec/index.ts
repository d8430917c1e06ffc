import { defer, mergeMap, type OperatorFunction } from 'rxjs';
import { endingWith, frames } from '../../../actors/framing.js';
import type { Codec } from '../../../actors/link.js';
import {
  ALL_REPLIES,
  CHECKSUM_BYTES,
  CRLF,
  REPLIES,
  type Downlink,
  type Uplink,
} from './messages.js';
import { UplinkReader } from './reader.js';

export const MAX_REPLY_BYTES = 256;

const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

export function encodeUplink(message: Uplink): Buffer {
  switch (message.type) {
    case 'foto':
      return latin1(`FOTO ${message.length} `);
    case 'data':
      return message.bytes;
    case 'checksum': {
      const bytes = Buffer.allocUnsafe(CHECKSUM_BYTES);
      bytes.writeUInt32BE(message.sum);
      return bytes;
    }
    case 'garbled':
      return latin1(message.text);
    default: {
      const { type, bytes, first, last } = message;
      const keyword = type === 'info' && first ? 'INFO ' : '';
      return Buffer.concat([latin1(keyword), bytes, latin1(last ? CRLF : '')]);
    }
  }
}

const decodeUplink: OperatorFunction<Buffer, Uplink> = (chunk$) =>
  defer(() => {
    const reader = new UplinkReader();
    return chunk$.pipe(mergeMap((chunk) => reader.read(chunk)));
  });

/** The spec's table can be read as putting a space before the CR LF, and some servers do. */
export function parseReply(frame: Buffer): Downlink {
  const text = frame.toString('latin1').replace(/ ?\r\n$/, '');
  const type = ALL_REPLIES.find((reply) => REPLIES[reply] === text);
  return type ? { type } : { type: 'junk', text };
}

export const serverCodec: Codec<Uplink, Downlink> = {
  decode: decodeUplink,
  encode: (reply) => latin1((reply.type === 'junk' ? reply.text : REPLIES[reply.type]) + CRLF),
};

export const roverCodec: Codec<Downlink, Uplink> = {
  decode: frames({
    measure: endingWith(CRLF),
    limitBytes: MAX_REPLY_BYTES,
    parse: parseReply,
    overflow: parseReply,
  }),
  encode: encodeUplink,
};
