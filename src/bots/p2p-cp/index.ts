import { p2pCp } from '../../worlds/p2p-cp/index.js';
import { CHUNK_BYTES } from '../../worlds/p2p-cp/rules.js';
import { open } from '../../worlds/p2p-cp/server/index.js';
import { chatter, courier, rambler } from '../engines/mesh/behaviours.js';
import { meshModule } from '../engines/mesh/index.js';
import { hog } from './behaviours.js';

export const worldModule = meshModule(
  p2pCp,
  open,
  {
    chatter,
    courier,
    rambler: rambler(CHUNK_BYTES),
  },
  { hog },
);
