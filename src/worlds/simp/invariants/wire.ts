/** By the bytes Type and Operation. */
const KINDS = new Map<string, Kind>([
  ['1 1', 'ERR'],
  ['1 2', 'SYN'],
  ['1 4', 'ACK'],
  ['1 6', 'SYN + ACK'],
  ['1 8', 'FIN'],
  ['2 1', 'chat'],
]);

type Kind = 'ERR' | 'SYN' | 'ACK' | 'SYN + ACK' | 'FIN' | 'chat';

export interface Packet {
  readonly kind: Kind;
  readonly sequence: number;
  readonly user: string;
  readonly text: string;
}

/** Type (1 byte), Operation (1), Sequence (1), User (32), Length (4), payload. Or what is wrong. */
export function parse(bytes: Buffer): Packet | string {
  if (bytes.length < 39) return 'less than a header';
  const kind = KINDS.get(`${bytes[0]} ${bytes[1]}`);
  const sequence = bytes.readUInt8(2);
  const [user, payload] = [bytes.subarray(3, 35), bytes.subarray(39)];
  if (!kind) return `the type ${bytes[0]} with the operation ${bytes[1]}`;
  if (sequence > 1) return `the sequence number ${sequence}`;
  if (bytes.readUInt32BE(35) !== payload.length) return 'a wrong Length';
  if ([user, payload].some((part) => part.some((byte) => byte > 127))) return 'more than ASCII';
  return { kind, sequence, user: String(user).replace(/[\0 ]+$/, ''), text: String(payload) };
}
