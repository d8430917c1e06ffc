import { quoted } from '../../../actors/printable.js';
import { decodeInvocation, decodeValue, functionOf } from './functions.js';
import type { Outcome, RpcMessage } from './rpc/index.js';
import type { TcpHeard } from './tcp/index.js';
import { hex } from './tl.js';
import type { Datagram, UdpHeard } from './udp/index.js';

/** What crosses either transport. An observer sees encrypted bytes as `sealed`. */
export type Message = TcpHeard | UdpHeard | { readonly type: 'sealed'; readonly length: number };

const SHOWN_MESSAGES = 4;
const SHOWN_BYTES = 32;

export function describe(message: Message): string {
  switch (message.type) {
    case 'nonce':
      return `Nonce v${message.version} ${['plain', 'AES'][message.encryption] ?? 'plain or AES'}`;
    case 'handshake':
      return `Handshake flags ${hex(message.flags)}`;
    case 'ping':
    case 'pong':
      return `${message.type} ${message.id}`;
    case 'rpc': {
      const more = message.messages.length - SHOWN_MESSAGES;
      const shown = message.messages.slice(0, SHOWN_MESSAGES).map(describeRpc);
      return [...shown, ...(more > 0 ? [`${more} more`] : [])].join('; ');
    }
    case 'begun':
      return `the start of a packet of ${message.length} bytes`;
    case 'datagram':
      return describeDatagram(message);
    case 'stray':
      return `a datagram of the connection ${BigInt.asUintN(64, message.hash).toString(16)}`;
    case 'junk':
      return message.rule;
    case 'sealed':
      return `${message.length} encrypted bytes`;
  }
}

/** The end of a query id is enough to tell it from its neighbours. */
export function shortId(queryId: bigint): string {
  return `#${BigInt.asUintN(24, queryId)}`;
}

export function describeRpc(message: RpcMessage): string {
  const id = 'queryId' in message ? shortId(message.queryId) : '';
  if (message.type === 'invoke') return `${id} ${describeCall(message.request.body)}`;
  if (message.type === 'answer') return `${id} = ${describeOutcome(message.answer)}`;
  if (message.type === 'other') return `a message of type ${hex(message.tag)}`;
  return `${id} ${'rule' in message ? message.rule : message.type}`.trim();
}

export function describeCall(body: Buffer): string {
  const call = decodeInvocation(body);
  if (typeof call === 'string') return `function ${hex(functionOf(body))}`;
  if (call.name === 'echo') return `echo ${quoted(call.text, SHOWN_BYTES)}`;
  if (call.name === 'sleep') return `sleep ${call.ms}`;
  return `${call.name} ${quoted(call.key, SHOWN_BYTES)}`;
}

export function describeOutcome(outcome: Outcome): string {
  if (outcome.type === 'cancelled') return 'cancelled';
  if (outcome.type === 'error') return `error ${outcome.code}: ${outcome.text}`;
  const value = decodeValue(outcome.body) ?? outcome.body;
  if (value === true) return 'true';
  if (Buffer.isBuffer(value)) return quoted(value, SHOWN_BYTES);
  return `${quoted(value.value, SHOWN_BYTES)}, version ${value.version}`;
}

function describeDatagram({ route, generation, acks, parts, notice }: Datagram): string {
  const [first, last] = [parts[0]?.seq, parts.at(-1)?.seq];
  const words = [
    notice?.type,
    first !== undefined && (first === last ? `part ${first}` : `parts ${first}-${last}`),
    acks.prefix !== undefined && `ack 0-${acks.prefix}`,
    acks.range && `ack ${acks.range.join('-')}${acks.set ? ` and ${acks.set.length} more` : ''}`,
    !('hash' in route) && `with pids, generation ${generation}`,
  ];
  return words.filter(Boolean).join(', ') || 'no news';
}
