import { arranged } from '../../checking/arrange.js';
import { rpcChecks } from './rpc.js';
import { tcpChecks } from './tcp.js';
import { udpChecks } from './udp.js';

export const checks = arranged([...rpcChecks, ...tcpChecks, ...udpChecks], {
  neededBy: {
    'rpc/unknown-function': ['service', 'long-poll'],
    'service/large': ['service', 'long-poll'],
    'long-poll/answered': ['long-poll'],
    'headers/passed-over': ['headers'],
    'tcp/trickled': ['tcp/merged'],
    'tcp/ping': ['tcp/merged'],
  },
  disruptive: [
    'rpc/many',
    'shutdown',
    'tcp/wrong-checksum',
    'tcp/wrong-sequence-number',
    'tcp/huge-length',
    'tcp/unexpected-pong',
    'tcp/long-ping',
    'tcp/long-nonce',
    'keys/other-tail',
  ],
});
