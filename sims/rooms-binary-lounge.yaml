world: rooms-binary
summary: Slow talkers who stay for ten minutes, as company for a player
settings: { remarks: 120, pause: 4s, hashCost: 1 }
bots:
  - { bot: regular, count: 3 }
limit: 30m
pace: 20
