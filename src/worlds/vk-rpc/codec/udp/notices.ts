import { readPid, writePid, type Pid } from '../pid.js';
import { Reader, Writer } from '../tl.js';

const NOTICE = {
  obsoletePid: 0x6f4ac134,
  obsoleteHash: 0x1adb0f4e,
  obsoleteGeneration: 0xb340010b,
  resendRequest: 0x643736d9,
} as const;

/** Sequence numbers, both included. */
export type Range = readonly [from: number, to: number];

export type Obsolete = { readonly pid: Pid } & (
  | { readonly type: 'obsoletePid'; readonly obsolete: Pid; readonly generation: number }
  | { readonly type: 'obsoleteHash'; readonly hash: bigint }
  | { readonly type: 'obsoleteGeneration'; readonly generation: number }
);

/** A message that has no sequence number and is never acknowledged. */
export type Notice =
  | Obsolete
  | { readonly type: 'resendRequest'; readonly ranges: readonly Range[] }
  /** For the RPC layer. */
  | { readonly type: 'unreliable'; readonly bytes: Buffer };

export function isObsolete(notice: Notice | undefined): notice is Obsolete {
  return notice?.type.startsWith('obsolete') ?? false;
}

export function decodeNotice(bytes: Buffer): Notice {
  const reader = new Reader(bytes);
  const pid = (): Pid => readPid(reader);
  switch (reader.nat()) {
    case NOTICE.obsoletePid:
      return { type: 'obsoletePid', obsolete: pid(), pid: pid(), generation: reader.nat() };
    case NOTICE.obsoleteHash:
      return { type: 'obsoleteHash', hash: reader.long(), pid: pid() };
    case NOTICE.obsoleteGeneration:
      return { type: 'obsoleteGeneration', pid: pid(), generation: reader.nat() };
    case NOTICE.resendRequest:
      return { type: 'resendRequest', ranges: reader.vector(() => [reader.nat(), reader.nat()]) };
    default:
      return { type: 'unreliable', bytes };
  }
}

export function encodeNotice(notice: Notice): Buffer {
  if (notice.type === 'unreliable') return notice.bytes;
  const writer = new Writer().nat(NOTICE[notice.type]);
  if (notice.type === 'resendRequest') {
    writer.nat(notice.ranges.length);
    for (const [from, to] of notice.ranges) writer.nat(from).nat(to);
    return writer.bytes();
  }
  if (notice.type === 'obsoleteHash') return writePid(writer.long(notice.hash), notice.pid).bytes();
  if (notice.type === 'obsoletePid') writePid(writer, notice.obsolete);
  return writePid(writer, notice.pid).nat(notice.generation).bytes();
}
