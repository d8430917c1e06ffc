const CLEARTEXT = '-----BEGIN PGP SIGNED MESSAGE-----';

function linesOf(bytes: Buffer): string[] {
  return bytes
    .toString('latin1')
    .split('\n')
    .map((line) => line.trimEnd());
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
