world: irc
summary: Two dozen users on three servers talk through a netsplit and a rejoin
settings:
  servers: 3
  channels: ['#lab', '#cafe', '#help']
  ping: 6s
  reconnect: 2s
  pause: 12s
  stay: 56s
  acceptDcc: ['*']
bots:
  - { bot: moderator, at: 300ms }
  - { bot: chatter, count: 16, at: 1500ms, every: 200ms }
  - { bot: shifter, count: 4, at: 2s, every: 300ms, settings: { pause: 6s } }
  - { bot: heckler, at: 3s }
  - { bot: prober, at: 3s, settings: { pause: 25s } }
  - { bot: sharer, at: 3s }
net: wan
faults:
  - { at: 12s, partition: [server-1, server-3], for: 18s }
limit: 60s
pace: 1.5
