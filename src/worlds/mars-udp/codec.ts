import type { DatagramCodec } from '../../actors/port.js';

export const HEADER_BYTES = 9;
export const MAX_DATA_BYTES = 255;
export const FLAGS = { data: 0, ack: 0, rst: 1, fin: 2, syn: 4 } as const;
export const COMMANDS = { download: 1, upload: 2 } as const;

export type Command = keyof typeof COMMANDS;

/** A packet without its connection id. An `ack` is a packet with no flag and no data. */
export type Body = { readonly seq: number; readonly ack: number } & (
  | { readonly type: 'syn'; readonly command: Command }
  | { readonly type: 'data'; readonly data: Buffer }
  | { readonly type: 'ack' }
  | { readonly type: 'fin' }
  | { readonly type: 'rst' }
);

export type Packet = Body & { readonly id: number };

/** A datagram that breaks `rule`. One that is shorter than a header has no id. */
export interface Invalid {
  readonly type: 'invalid';
  readonly id?: number;
  readonly rule: string;
}

export type Message = Packet | Invalid;

export const RST = { type: 'rst', seq: 0, ack: 0 } as const;

export function syn(command: Command): Body {
  return { type: 'syn', seq: 0, ack: 0, command };
}

export function encode(packet: Packet): Buffer {
  const header = Buffer.allocUnsafe(HEADER_BYTES);
  header.writeUInt32BE(packet.id, 0);
  header.writeUInt16BE(packet.seq, 4);
  header.writeUInt16BE(packet.ack, 6);
  header.writeUInt8(FLAGS[packet.type], 8);
  if (packet.type === 'syn') return Buffer.concat([header, Buffer.of(COMMANDS[packet.command])]);
  return packet.type === 'data' ? Buffer.concat([header, packet.data]) : header;
}

export function decode(bytes: Buffer): Message {
  if (bytes.length < HEADER_BYTES) {
    return { type: 'invalid', rule: `a packet starts with a header of ${HEADER_BYTES} bytes` };
  }
  const [id, seq, ack] = [bytes.readUInt32BE(0), bytes.readUInt16BE(4), bytes.readUInt16BE(6)];
  const data = bytes.subarray(HEADER_BYTES);
  const invalid = (rule: string): Invalid => ({ type: 'invalid', id, rule });
  switch (bytes[8]) {
    case FLAGS.data:
      if (data.length > MAX_DATA_BYTES) return invalid('a packet has at most 255 bytes of data');
      return data.length > 0 ? { type: 'data', id, seq, ack, data } : { type: 'ack', id, seq, ack };
    case FLAGS.rst:
      // Whatever else it holds: two ends that answered an RST with an RST would never stop.
      return { type: 'rst', id, seq, ack };
    case FLAGS.fin:
      return data.length > 0 ? invalid('a FIN carries no data') : { type: 'fin', id, seq, ack };
    case FLAGS.syn: {
      const command = data.length === 1 && commandOf(data[0]);
      if (!command) return invalid('a SYN carries one byte, the command 1 or 2');
      if (seq !== 0 || ack !== 0) return invalid('a SYN has seq 0 and ack 0');
      return { type: 'syn', id, seq, ack, command };
    }
    default:
      return invalid('a packet has at most one flag: SYN, FIN or RST');
  }
}

function commandOf(code: number | undefined): Command | undefined {
  return code === COMMANDS.download ? 'download' : code === COMMANDS.upload ? 'upload' : undefined;
}

export const codec: DatagramCodec<Message, Packet> = { decode, encode };

export function formatId(id: number): string {
  return id.toString(16).padStart(8, '0');
}
