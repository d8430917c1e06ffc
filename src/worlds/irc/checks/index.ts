import { arranged } from '../../checking/arrange.js';
import { channelChecks } from './channels.js';
import { connectionChecks } from './connection.js';
import { messageChecks } from './messages.js';

export const checks = arranged([...connectionChecks, ...channelChecks, ...messageChecks], {
  neededBy: {
    'channel/join': [
      'channel',
      'mode',
      'registration/quit',
      'registration/lost',
      'nick/change',
      'lines/forged-prefix',
      'message/channel',
      'message/no-outsider',
      'query/who',
    ],
    'message/private': [
      'message',
      'mode/moderated',
      'mode/no-outsiders',
      'lines/relayed-length',
      'lines/merged',
    ],
    'lines/unknown': ['mode', 'message', 'operators/not-by-mode'],
    'mode/operator': ['mode', 'operators'],
    'channel/topic': ['mode/topic'],
    'channel/part': ['message/no-outsider'],
    'registration/quit': ['registration/lost', 'lines/forged-prefix'],
    'nick/in-use': ['nick/scandinavian'],
    'nick/change': ['nick/erroneous', 'nick/scandinavian'],
  },
  disruptive: ['registration/lost', 'lines/relayed-length'],
});
