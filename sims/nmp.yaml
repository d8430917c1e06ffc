world: nmp
summary: Five users in a ring chat while a link is cut and a relay crashes
settings: { topology: ring, messages: 12, pause: 3.5s }
bots:
  - { bot: chatter }
  - { bot: relay }
  - { bot: chatter, count: 2 }
  - { bot: relay }
net: wan
faults:
  - { at: 6s, partition: [chatter-1, relay-1], for: 7s }
  - { at: 16s, crash: relay-1, for: 7s }
limit: 48s
pace: 1.5
