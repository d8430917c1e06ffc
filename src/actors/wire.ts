export type { Outgoing } from './attach.js';
export { wire } from './callbacks.js';
export { SEND_LIMIT_BYTES, type Codec, type LinkEvent } from './link.js';
