import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings/index.js';
import { withNeeds } from './causes.js';
import { combatChecks } from './combat.js';
import { dialogueChecks } from './dialogues.js';
import { jobChecks } from './jobs.js';
import { launchChecks } from './launches.js';
import { movementChecks } from './movement.js';
import { replyChecks } from './replies.js';
import { requestChecks } from './requests.js';

// Checks that leave mines, or crowds on a server that keeps its robots, come last.
export const checks: Check<Settings>[] = [
  ...requestChecks,
  ...replyChecks,
  ...movementChecks,
  ...combatChecks,
  ...dialogueChecks,
  ...jobChecks,
  ...launchChecks,
].map(withNeeds);
