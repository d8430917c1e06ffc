world: p2p-cp
summary: Six peers in a ring chat and pass a file while a link is cut and a relay crashes
settings: { topology: ring, messages: 12, pause: 4s, fileSize: 170000 }
bots:
  - { bot: chatter }
  - { bot: relay }
  - { bot: chatter }
  - { bot: courier }
  - { bot: relay }
  - { bot: chatter }
net: wan
faults:
  - { at: 6s, partition: [chatter-1, relay-1], for: 12s }
  - { at: 19s, crash: relay-1, for: 11s }
limit: 1m
pace: 2
