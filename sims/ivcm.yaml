world: ivcm
summary: Five friends chat in cipher and pass a file while a link is cut and a relay leaves
settings: { topology: ring, messages: 8, pause: 12s }
bots:
  - { bot: chatter, name: ada }
  - { bot: relay, name: hub }
  - { bot: chatter, name: ben }
  - { bot: courier, name: cleo, settings: { pause: 2s } }
  - { bot: relay, name: mast }
net: wan
faults:
  - { at: 14s, partition: [ben, cleo], for: 24s }
  - { at: 46s, stop: hub, for: 9s }
limit: 110s
pace: 3
