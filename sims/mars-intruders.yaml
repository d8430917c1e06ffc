world: mars
summary: A rover works on among intruders, one of which stalls until its 45 s are over
settings: { photos: 1 }
bots:
  - { bot: rover }
  - { bot: sleeper }
  - { bot: impostor, count: 4, every: 4s }
  - { bot: babbler, count: 6, at: 2s, every: 6s }
net: wan
limit: 5m
pace: 2
