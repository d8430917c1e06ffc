world: rooms-json
summary: Slow talkers who stay for ten minutes, as company for a player
settings: { remarks: 120, pause: 4s }
bots:
  - { bot: regular, count: 3 }
limit: 30m
pace: 20
