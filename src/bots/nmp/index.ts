import { nmp } from '../../worlds/nmp/index.js';
import { MAX_CHARACTERS } from '../../worlds/nmp/rules.js';
import { open } from '../../worlds/nmp/server/index.js';
import { chatter, rambler } from '../engines/mesh/behaviours.js';
import { meshModule } from '../engines/mesh/index.js';
import { hog } from './behaviours.js';

export const worldModule = meshModule(
  nmp,
  open,
  { chatter, rambler: rambler(MAX_CHARACTERS) },
  { hog },
);
