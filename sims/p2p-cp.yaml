world: p2p-cp
summary: Six peers chat and pass a file while a link is cut and a relay crashes
settings:
  topology: [[1, 2], [2, 3], [3, 4], [4, 5], [5, 6], [6, 1], [2, 5]]
  messages: 12
  pause: 4s
  fileSize: 170000
bots:
  - { bot: chatter, name: ada }
  - { bot: relay, name: hub }
  - { bot: chatter, name: ben }
  - { bot: courier, name: cleo }
  - { bot: relay, name: mast }
  - { bot: chatter, name: dora }
net: wan
faults:
  - { at: 8s, partition: [ada, dora], for: 10s }
  - { at: 19s, crash: mast, for: 11s }
limit: 1m
pace: 2
