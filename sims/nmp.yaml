world: nmp
summary: Five users in a ring chat while a link is cut and a relay crashes
settings: { topology: ring, messages: 12, pause: 3.5s }
bots:
  - { bot: chatter, name: user, count: 3 }
  - { bot: relay, name: hub, count: 2 }
net: wan
faults:
  - { at: 6s, partition: [user-1, hub-2], for: 7s }
  - { at: 16s, crash: hub-2, for: 7s }
limit: 48s
pace: 1.5
