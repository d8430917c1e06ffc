import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { channelChecks } from './channels.js';
import { connectionChecks } from './connection.js';
import { messageChecks } from './messages.js';

export const checks: readonly Check<Settings>[] = [
  ...connectionChecks,
  ...channelChecks,
  ...messageChecks,
];
