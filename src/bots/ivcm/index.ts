import { ivcm } from '../../worlds/ivcm/index.js';
import { open } from '../../worlds/ivcm/server/index.js';
import { chatter, courier } from '../engines/mesh/behaviours.js';
import { meshModule } from '../engines/mesh/index.js';

export const worldModule = meshModule(ivcm, open, { chatter, courier });
