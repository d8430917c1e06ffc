import { uint } from './packets.js';

const CLEARTEXT = '-----BEGIN PGP SIGNED MESSAGE-----';

function linesOf(bytes: Buffer): string[] {
  return bytes
    .toString('latin1')
    .split('\n')
    .map((line) => line.trimEnd());
}

function crc24(bytes: Buffer): number {
  let crc = 0xb704ce;
  for (const byte of bytes) {
    crc ^= byte << 16;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc & 0x800000 ? 0x1864cfb : 0);
  }
  return crc;
}

export function armorKey(bytes: Buffer): string {
  return [
    '-----BEGIN PGP PUBLIC KEY BLOCK-----',
    '',
    ...(bytes.toString('base64').match(/.{1,64}/g) ?? []),
    `=${uint(crc24(bytes), 3).toString('base64')}`,
    '-----END PGP PUBLIC KEY BLOCK-----',
  ].join('\n');
}

/** The packets of every armoured block. Binary data is returned as it is. */
export function dearmor(bytes: Buffer): Buffer {
  if ((bytes[0] ?? 0) >= 0x80) return bytes;
  const blocks: string[][] = [];
  let block: string[] | undefined;
  for (const line of linesOf(bytes)) {
    if (line.startsWith('-----BEGIN PGP') && line !== CLEARTEXT) blocks.push((block = []));
    else if (line.startsWith('-----END PGP')) block = undefined;
    else if (!line.includes(':') && !line.startsWith('=')) block?.push(line);
  }
  return Buffer.concat(blocks.map((lines) => Buffer.from(lines.join(''), 'base64')));
}

/** The signed text of a cleartext signature, in the form that is hashed. */
export function cleartextIn(bytes: Buffer): Buffer | undefined {
  const lines = linesOf(bytes);
  if (lines[0] !== CLEARTEXT) return undefined;
  const text = lines.slice(lines.indexOf('') + 1, lines.indexOf('-----BEGIN PGP SIGNATURE-----'));
  return Buffer.from(text.map((line) => line.replace(/^- /, '')).join('\r\n'), 'latin1');
}
