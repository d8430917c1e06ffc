/** The spec's types. */
export const TYPE = {
  connect: 1,
  connectInvalid: 2,
  disconnect: 3,
  listRequest: 4,
  accept: 5,
  refuse: 6,
  quit: 7,
  ack: 8,
  broadcast: 9,
  offerModes: 10,
  invitationValid: 11,
  count: 12,
  close: 13,
  sendInvalid: 14,
  publicInPrivate: 15,
  chatOver: 16,
  tooMany: 17,
  message: 18,
  invite: 19,
  chooseMode: 20,
  list: 21,
};

const REQUESTS = [1, 3, 4, 5, 6, 7, 18, 19, 20];
const PUSHES = [9, 11, 12, 13, 19];

export const RESEND_MS = 2000;
export const OUR_TRIES = 10;

export interface Packet {
  readonly sequence: number;
  readonly type: number;
  readonly isPrivate: boolean;
  readonly isDirect: boolean;
  /** Without its line end. */
  readonly text: string;
  readonly bytes: Buffer;
}

/** Sequence (10 bits), type (8), length (10), state (2), mode (2), text. Or what is wrong. */
export function parse(bytes: Buffer): Packet | string {
  if (bytes.length < 4) return 'less than a header';
  const bits = bytes.readUInt32BE().toString(2).padStart(32, '0');
  const field = (from: number, width: number): number =>
    parseInt(bits.slice(from, from + width), 2);
  const [type, state, mode] = [field(10, 8), field(28, 2), field(30, 2)];
  if (type < 1 || type > 21) return `the type ${type}`;
  if (field(18, 10) !== bytes.length - 4) return 'a wrong length';
  if (state > 1 || mode > 1) return `the state ${state} with the mode ${mode}`;
  const text = String(bytes.subarray(4)).replace(/\r?\n$/, '');
  return { sequence: field(0, 10), type, isPrivate: state > 0, isDirect: mode > 0, text, bytes };
}

export const isRequest = ({ type }: Packet): boolean => REQUESTS.includes(type);

/** What the server sends unasked. So is a list with the mode 01, which is a further page. */
export const isPush = ({ type, isDirect }: Packet): boolean =>
  PUSHES.includes(type) || (type === TYPE.list && isDirect);

/** Numbers have ten bits, and a new one is up to half of them ahead of the last. */
export const isLater = (sequence: number, last: number | undefined): boolean =>
  last === undefined || ((sequence - last - 1) & 1023) < 512;

export const linesOf = (text: string): string[] => (text ? text.split(/\r?\n/) : []);
