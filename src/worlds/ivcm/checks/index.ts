import { arranged } from '../../checking/arrange.js';
import { deliveryChecks } from './delivery.js';
import { routingChecks } from './routing.js';

export const checks = arranged([...routingChecks, ...deliveryChecks], {
  neededBy: {
    'keep-alive/sent': [
      'keep-alive',
      'fragments',
      'message',
      'routing',
      'forward',
      'rst',
      'session',
    ],
    'fragments/repeated': ['keep-alive/timeout', 'routing', 'forward', 'rst', 'message', 'session'],
    'forward/hop-count': ['keep-alive/timeout', 'routing/withdrawn', 'rst'],
    'session/text': ['session/file'],
  },
  disruptive: ['message'],
});
