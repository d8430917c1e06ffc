world: robot-world
summary: A hunter against the random bot in a small world; the arena's matches are played here
settings: { size: 9, obstacles: 3, pits: 1, shields: 4, think: 1s, repairTime: 4s }
bots:
  - { bot: hunter }
  - { bot: random }
limit: 3m
pace: 2.5
