import { connectionChecks } from './connections.js';
import { framingChecks } from './framing.js';
import { loginChecks } from './login.js';
import { messageChecks } from './messages.js';
import { randomChecks } from './random.js';

const basic = [...loginChecks, ...messageChecks, ...framingChecks];
/** A seeded dialogue may run into the fault that any of these shows more plainly. */
const needs = basic.filter(({ heavy }) => !heavy).map(({ id }) => id);

export const checks = [
  ...connectionChecks,
  ...basic,
  ...randomChecks.map((check) => ({ ...check, needs })),
];
