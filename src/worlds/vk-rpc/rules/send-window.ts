import { acknowledges, type Acks, type Part } from '../codec/udp/index.js';

/** With the largest headers, a datagram then fits a 1500-byte frame. */
const PAYLOAD_BYTES = 1152;
/** How far past the first unacknowledged part a sender goes. */
const WINDOW_PARTS = 128;

/** The parts that a UDP sender keeps until they are acknowledged. */
export interface SendWindow {
  readonly sent: readonly Part[];
  readonly unsent: readonly Part[];
  readonly keptBytes: number;
  readonly nextSeq: number;
  readonly offset: number;
}

export const EMPTY_WINDOW: SendWindow = {
  sent: [],
  unsent: [],
  keptBytes: 0,
  nextSeq: 0,
  offset: 0,
};

/** Splits messages into parts, which wait to be sent. */
export function push(window: SendWindow, messages: readonly Buffer[]): SendWindow {
  const parts: Part[] = [];
  let { nextSeq, offset } = window;
  for (const message of messages) {
    const count = Math.ceil(message.length / PAYLOAD_BYTES);
    for (let prevParts = 0; prevParts < count; prevParts++) {
      const prevLength = prevParts * PAYLOAD_BYTES;
      const bytes = message.subarray(prevLength, prevLength + PAYLOAD_BYTES);
      const nextParts = count - prevParts - 1;
      const nextLength = message.length - prevLength - bytes.length;
      parts.push({ seq: nextSeq++, bytes, prevParts, nextParts, prevLength, nextLength, offset });
      offset += bytes.length;
    }
  }
  const keptBytes = window.keptBytes + offset - window.offset;
  return { sent: window.sent, unsent: window.unsent.concat(parts), keptBytes, nextSeq, offset };
}

/** The work is bounded by the window, not by the numbers in the acks. */
export function acknowledge(window: SendWindow, acks: Acks): SendWindow {
  const isAcknowledged = acknowledges(acks);
  const sent: Part[] = [];
  let { keptBytes } = window;
  for (const part of window.sent) {
    if (isAcknowledged(part.seq)) keptBytes -= part.bytes.length;
    else sent.push(part);
  }
  return { ...window, sent, keptBytes };
}

/** The parts that there is room to send for the first time, and the window once they are sent. */
export function slide(window: SendWindow): [fresh: Part[], SendWindow] {
  const { sent, unsent, nextSeq } = window;
  const firstUnsent = nextSeq - unsent.length;
  const fresh = unsent.slice(0, (sent[0]?.seq ?? firstUnsent) + WINDOW_PARTS - firstUnsent);
  if (fresh.length === 0) return [fresh, window];
  return [fresh, { ...window, sent: sent.concat(fresh), unsent: unsent.slice(fresh.length) }];
}

/** Shares out parts among datagrams: only those in a row, and never two of one message. */
export function packetize(parts: readonly Part[]): { parts: Part[] }[] {
  const datagrams: { parts: Part[] }[] = [];
  let room = 0;
  for (const part of parts) {
    const open = datagrams.at(-1)?.parts;
    const size = 4 + part.bytes.length;
    if (open?.at(-1)?.seq === part.seq - 1 && part.prevParts === 0 && size <= room) {
      open.push(part);
      room -= size;
    } else {
      datagrams.push({ parts: [part] });
      room = PAYLOAD_BYTES - size;
    }
  }
  return datagrams;
}
