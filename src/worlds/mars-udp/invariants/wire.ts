// The spec's figures and its packet format, stated a second time.

export const PACKET_BYTES = 255;
export const WINDOW_BYTES = 2040;
export const TIMEOUT_MS = 100;
export const MAX_SENDS = 20;
export const DOWNLOAD = 1;
export const UPLOAD = 2;
export const NUMBERS = 65_536;

const HEADER_BYTES = 9;
const KINDS = ['plain', 'RST', 'FIN', 'mixed', 'SYN', 'mixed', 'mixed', 'mixed'] as const;

export interface Packet {
  readonly id: number;
  readonly seq: number;
  readonly ack: number;
  readonly kind: (typeof KINDS)[number];
  readonly data: Buffer;
  /** Why the spec calls it wrong, so that it must get an RST. */
  readonly wrong: string | undefined;
  /** Why nobody may send it, where the spec does not say what its recipient does. */
  readonly odd: string | undefined;
}

/** Nothing, if the datagram is shorter than a header. */
export function parse(bytes: Buffer): Packet | undefined {
  if (bytes.length < HEADER_BYTES) return undefined;
  const [id, seq, ack] = [bytes.readUInt32BE(0), bytes.readUInt16BE(4), bytes.readUInt16BE(6)];
  const flags = bytes.readUInt8(8);
  const kind = KINDS[flags % 8] ?? 'mixed';
  const data = bytes.subarray(HEADER_BYTES);
  let wrong, odd;
  if (kind === 'mixed') wrong = 'a packet with several flags';
  else if (kind === 'FIN' && data.length > 0) wrong = 'a FIN with data';
  else if (kind === 'SYN' && (data.length !== 1 || (data[0] !== DOWNLOAD && data[0] !== UPLOAD)))
    wrong = 'a SYN without a valid command';
  else if (flags >= 8) odd = 'a packet with an unknown flag';
  else if (data.length > PACKET_BYTES) odd = `a packet with ${data.length} bytes of data`;
  else if (kind === 'RST' && data.length > 0) odd = 'an RST with data';
  else if (kind === 'SYN' && seq + ack > 0) odd = 'a SYN whose numbers are not 0';
  return { id, seq, ack, kind, data, wrong, odd };
}

export function onWire(offset: number): number {
  return ((offset % NUMBERS) + NUMBERS) % NUMBERS;
}

/** The offset in the file that a number stands for, within half a wrap of `near`. */
export function offsetOf(number: number, near: number): number {
  const ahead = onWire(number - near);
  return near + (ahead < NUMBERS / 2 ? ahead : ahead - NUMBERS);
}
