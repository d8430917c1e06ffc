import type { Host } from '../../actors/host.js';
import type { BinaryFile } from '../../worlds/settings.js';
import type { Settings } from '../../worlds/udp-p2p/settings.js';

/** The file of the settings, or some kilobytes of noise. */
export function fileToSend({ name, random }: Host, { file }: Settings): BinaryFile {
  return file ?? { name: `${name}.bin`, bytes: random.bytes(random.int(4000, 8000)) };
}
