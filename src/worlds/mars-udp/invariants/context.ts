import type { Violate } from '../../checker.js';
import type { Agenda } from './duties.js';
import type { SOMETIMES } from './sometimes.js';

/** What all the models of one run share. */
export interface ModelContext {
  readonly agenda: Agenda;
  readonly violate: Violate;
  readonly saw: (what: (typeof SOMETIMES)[number]) => void;
}
