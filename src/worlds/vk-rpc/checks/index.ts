import type { Check } from '../../checking/check.js';
import type { Settings } from '../settings.js';
import { rpcChecks } from './rpc.js';
import { tcpChecks } from './tcp.js';
import { udpChecks } from './udp.js';

export const checks: readonly Check<Settings>[] = [...rpcChecks, ...tcpChecks, ...udpChecks];
