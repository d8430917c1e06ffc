world: p2p-cp
summary: Six peers in a ring chat and pass a file while a link is cut and a relay crashes
settings: { topology: ring, messages: 12, pause: 4s, fileSize: 170000 }
bots:
  - { bot: chatter, name: user, count: 3 }
  - { bot: courier, name: post }
  - { bot: relay, name: hub, count: 2 }
net: wan
faults:
  - { at: 6s, partition: [user-1, hub-2], for: 12s }
  - { at: 19s, crash: hub-2, for: 11s }
limit: 1m
pace: 2
