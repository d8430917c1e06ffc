world: rooms-text
summary: Slow talkers who stay for ten minutes, as company for a player
settings: { remarks: 120, pause: 4s }
bots:
  - { bot: regular, count: 2 }
  - { bot: spy, at: 1s }
limit: 30m
pace: 20
