world: nmp
summary: Five users in a ring chat while a link is cut and a relay crashes
settings: { topology: ring, messages: 12, pause: 3.5s }
bots:
  - { bot: chatter, name: ada }
  - { bot: relay, name: hub }
  - { bot: chatter, name: ben }
  - { bot: chatter, name: cleo }
  - { bot: relay, name: mast }
net: wan
faults:
  - { at: 6s, partition: [ben, cleo], for: 7s }
  - { at: 16s, crash: hub, for: 7s }
limit: 46s
pace: 1.5
