import { combatChecks } from './combat.js';
import { dialogueChecks } from './dialogues.js';
import { jobChecks } from './jobs.js';
import { launchChecks } from './launches.js';
import { movementChecks } from './movement.js';
import { requestChecks } from './requests.js';

// Checks that leave mines, or crowds on a server that keeps its robots, come last.
export const checks = [
  ...requestChecks,
  ...movementChecks,
  ...combatChecks,
  ...dialogueChecks,
  ...jobChecks,
  ...launchChecks,
];
