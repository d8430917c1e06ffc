world: p2p-cp
summary: Eight peers in a random mesh chat while one of them crashes and comes back
settings: { topology: random, messages: 10, pause: 5s }
bots:
  - { bot: chatter, name: user, count: 4 }
  - { bot: relay, name: hub, count: 4 }
net: wan
faults:
  - { at: 12s, crash: user-1, for: 12s }
limit: 1m
pace: 2
