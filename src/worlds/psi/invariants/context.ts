import type { Violate } from '../../checker.js';
import type { Settings } from '../settings.js';
import type { Saw } from './sometimes.js';

/** What the checkers at one side of all connections share. */
export interface Context {
  /** How far a time-out may be from its moment. */
  readonly slackMs: number;
  /** Whether a route may pass over the target. */
  readonly mayPass: boolean;
  /** The settings of a server that has promised to keep to them, and to the world's own choices. */
  readonly promised?: Settings;
  readonly violate: Violate;
  readonly saw: Saw;
}
