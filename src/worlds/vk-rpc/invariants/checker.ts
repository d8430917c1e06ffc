import type { World } from '../../world.js';
import type { Message } from '../codec/index.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';

export type CheckerFactory = World<Settings, Message, Note>['invariants'];
