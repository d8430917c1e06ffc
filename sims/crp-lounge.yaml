world: crp
summary: Slow talkers who stay for ten minutes, as company for a player
settings: { remarks: 120, pause: 5s, hashCost: 1 }
bots:
  - { bot: regular, count: 3 }
  - { bot: hermit }
limit: 30m
pace: 20
