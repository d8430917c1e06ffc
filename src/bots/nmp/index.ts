import { nmp } from '../../worlds/nmp/index.js';
import { open } from '../../worlds/nmp/server/index.js';
import { chatter } from '../engines/mesh/behaviours.js';
import { meshModule } from '../engines/mesh/index.js';

export const worldModule = meshModule(nmp, open, { chatter });
