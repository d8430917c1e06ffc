import { isIPv4 } from 'node:net';
import { MAX_DATAGRAM_BYTES, type Address } from '../../actors/network.js';

export const TCP = { FIN: 1, SYN: 2, RST: 4, PSH: 8, ACK: 16 } as const;
const DONT_FRAGMENT = 0x4000;
const HOP_LIMIT = 64;

/** Fields of 16 bits, in network order. */
function uint16s(...fields: number[]): Buffer {
  return Buffer.from(fields.flatMap((field) => [field >> 8, field]));
}

export function uint32s(...fields: number[]): Buffer {
  return uint16s(...fields.flatMap((field) => [field >>> 16, field]));
}

export function tcpPacket(
  from: Address,
  to: Address,
  { seq, ack, flags }: { seq: number; ack: number; flags: number },
  bytes: Buffer,
): Buffer {
  const ports = uint16s(from.port, to.port);
  const header = [ports, uint32s(seq, ack), uint16s(0x5000 | flags, 0xffff, 0, 0)];
  return ipPacket(from.host, to.host, 6, Buffer.concat([...header, bytes]), 16);
}

export function udpPacket(from: Address, to: Address, all: Buffer): Buffer {
  const bytes = all.subarray(0, MAX_DATAGRAM_BYTES);
  const header = uint16s(from.port, to.port, 8 + bytes.length, 0);
  return ipPacket(from.host, to.host, 17, Buffer.concat([header, bytes]), 6);
}

function ipPacket(
  from: string,
  to: string,
  protocol: number,
  payload: Buffer,
  checksumAt: number,
): Buffer {
  const v4 = isIPv4(from) && isIPv4(to);
  const addresses = Buffer.concat([from, to].map((host) => ipv6Bytes(host).subarray(v4 ? 12 : 0)));
  const covered = Buffer.concat([addresses, uint16s(protocol, payload.length), payload]);
  payload.writeUInt16BE(checksum(covered) || 0xffff, checksumAt);
  const header = v4
    ? uint16s(0x4500, 20 + payload.length, 0, DONT_FRAGMENT, (HOP_LIMIT << 8) | protocol, 0)
    : uint16s(0x6000, 0, payload.length, (protocol << 8) | HOP_LIMIT);
  if (v4) header.writeUInt16BE(checksum(Buffer.concat([header, addresses])), 10);
  return Buffer.concat([header, addresses, payload]);
}

/** An IPv4 address comes out mapped, in the last four bytes. */
function ipv6Bytes(host: string): Buffer {
  const dotted = /(\d+\.){3}\d+$/.exec(host)?.[0];
  if (dotted) return Buffer.from([...Buffer.alloc(10), 255, 255, ...dotted.split('.').map(Number)]);
  const [head = [], tail = []] = host.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = Array.from({ length: 8 }, (_, n) => head[n] ?? tail[n - 8 + tail.length] ?? '0');
  return uint16s(...groups.map((group) => parseInt(group, 16)));
}

function checksum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2)
    sum += ((bytes[at] ?? 0) << 8) + (bytes[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return 0xffff - sum;
}
