world: ivcm
summary: Five friends chat in cipher and pass a file while a link is cut and a relay leaves
settings: { topology: ring, messages: 8, pause: 12s }
bots:
  - { bot: chatter, name: user, count: 2 }
  - { bot: courier, name: post, settings: { pause: 2s } }
  - { bot: relay, name: hub, count: 2 }
net: wan
faults:
  - { at: 14s, partition: [user-1, hub-2], for: 24s }
  - { at: 46s, stop: hub-2, for: 9s }
limit: 110s
pace: 3
