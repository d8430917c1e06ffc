import { isIPv4 } from 'node:net';
import { MAX_DATAGRAM_BYTES, type Address } from '../../actors/network.js';

export const TCP = { FIN: 1, SYN: 2, RST: 4, PSH: 8, ACK: 16 } as const;

export function tcpPacket(
  from: Address,
  to: Address,
  head: { seq: number; ack: number; flags: number },
  bytes: Buffer,
): Buffer {
  const header = withPorts(20, from, to);
  header.writeUInt32BE(head.seq, 4);
  header.writeUInt32BE(head.ack, 8);
  header.writeUInt16BE(0x5000 | head.flags, 12);
  header.writeUInt16BE(0xffff, 14);
  return ipPacket(from.host, to.host, 6, Buffer.concat([header, bytes]), 16);
}

export function udpPacket(from: Address, to: Address, all: Buffer): Buffer {
  const bytes = all.subarray(0, MAX_DATAGRAM_BYTES);
  const header = withPorts(8, from, to);
  header.writeUInt16BE(8 + bytes.length, 4);
  return ipPacket(from.host, to.host, 17, Buffer.concat([header, bytes]), 6);
}

function withPorts(length: number, from: Address, to: Address): Buffer {
  const header = Buffer.alloc(length);
  header.writeUInt16BE(from.port, 0);
  header.writeUInt16BE(to.port, 2);
  return header;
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
  const pseudo = Buffer.from([0, protocol, payload.length >> 8, payload.length]);
  payload.writeUInt16BE(
    checksum(Buffer.concat([addresses, pseudo, payload])) || 0xffff,
    checksumAt,
  );
  if (!v4) {
    return Buffer.concat([
      Buffer.from([0x60, 0, 0, 0, payload.length >> 8, payload.length, protocol, 64]),
      addresses,
      payload,
    ]);
  }
  const length = 20 + payload.length;
  const header = Buffer.from([
    0x45,
    0,
    length >> 8,
    length,
    0,
    0,
    0x40,
    0,
    64,
    protocol,
    0,
    0,
    ...addresses,
  ]);
  header.writeUInt16BE(checksum(header), 10);
  return Buffer.concat([header, payload]);
}

/** An IPv4 address comes out mapped, in the last four bytes. */
function ipv6Bytes(host: string): Buffer {
  const dotted = /(\d+\.){3}\d+$/.exec(host)?.[0];
  if (dotted) return Buffer.from([...Buffer.alloc(10), 255, 255, ...dotted.split('.').map(Number)]);
  const [head = [], tail = []] = host.split('::').map((half) => half.split(':').filter(Boolean));
  const groups = Array.from({ length: 8 }, (_, n) => head[n] ?? tail[n - 8 + tail.length] ?? '0');
  return Buffer.from(
    groups.map((group) => parseInt(group, 16)).flatMap((word) => [word >> 8, word]),
  );
}

function checksum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += 2)
    sum += ((bytes[at] ?? 0) << 8) + (bytes[at + 1] ?? 0);
  while (sum > 0xffff) sum = (sum % 0x10000) + Math.floor(sum / 0x10000);
  return 0xffff - sum;
}
