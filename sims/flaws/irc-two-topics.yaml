world: irc
summary: Each side of a netsplit sets a topic; the RFC's burst carries none, so both keep theirs
seed: 1
settings: { servers: 2, strict: true, pause: 2s, stay: 15s }
bots:
  - { bot: moderator, count: 2 }
faults:
  - { at: 0s, partition: [server-1, server-2], for: 8s }
limit: 20s
