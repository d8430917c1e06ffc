import { connectionChecks } from './connections.js';
import { loginChecks } from './login.js';
import { messageChecks } from './messages.js';
import { randomChecks } from './random.js';

export const checks = [...connectionChecks, ...loginChecks, ...messageChecks, ...randomChecks];
