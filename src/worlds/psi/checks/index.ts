import { connectionChecks } from './connections.js';
import { messageChecks } from './messages.js';
import { navigationChecks } from './navigation.js';
import { timeChecks } from './time.js';

export const checks = [...connectionChecks, ...messageChecks, ...timeChecks, ...navigationChecks];
