import { channelChecks } from './channels.js';
import { connectionChecks } from './connection.js';
import { messageChecks } from './messages.js';

export const checks = [...connectionChecks, ...channelChecks, ...messageChecks];
