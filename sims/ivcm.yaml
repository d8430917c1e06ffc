world: ivcm
summary: Five friends chat in cipher and pass a file while a link is cut and a relay leaves
settings: { topology: ring, messages: 8, pause: 12s }
bots:
  - { bot: chatter }
  - { bot: relay }
  - { bot: chatter }
  - { bot: courier, settings: { pause: 2s } }
  - { bot: relay }
net: wan
faults:
  - { at: 14s, partition: [chatter-1, relay-1], for: 24s }
  - { at: 46s, stop: relay-1, for: 9s }
limit: 110s
pace: 3
