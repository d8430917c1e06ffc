import { rpcChecks } from './rpc.js';
import { tcpChecks } from './tcp.js';
import { udpChecks } from './udp.js';

export const checks = [...rpcChecks, ...tcpChecks, ...udpChecks];
