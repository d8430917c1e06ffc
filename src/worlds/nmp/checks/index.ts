import { arranged } from '../../checking/arrange.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks = arranged([...routingChecks, ...deliveryChecks], {
  neededBy: {
    'routing/interval': ['routing/split-horizon', 'routing/too-far', 'forward', 'nack/ttl'],
    'text/ack': ['text', 'nack', 'routing/too-far'],
    'nack/crc': ['nack', 'routing/too-far'],
    'forward/text': ['forward', 'nack/ttl'],
    // A node that forgets nobody is soon full of the earlier checks.
    'routing/timeout': ['connection/junk', 'text', 'nack'],
    'nack/not-reachable': ['routing/too-far'],
  },
  disruptive: ['connection/junk'],
});
