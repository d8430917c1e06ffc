import type { Tagged } from '../../../actors/journal.js';
import type { World } from '../../world.js';
import type { Note } from '../notes.js';
import type { Settings } from '../settings.js';

export type CheckerFactory = World<Settings, Tagged, Note>['invariants'];
