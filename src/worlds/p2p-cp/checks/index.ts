import { arranged } from '../../checking/arrange.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks = arranged([...routingChecks, ...deliveryChecks], {
  neededBy: {
    'hello/announced': 'all',
    'msg/ack': ['msg', 'file', 'forward', 'routing/shortest-wins'],
    'routing/follows-next-hop': ['routing'],
    'forward/ttl': ['routing/shortest-wins'],
    'file/frames': ['file'],
  },
  disruptive: ['msg/bad-length', 'msg/bad-header', 'msg/bad-type', 'file/frames'],
});
