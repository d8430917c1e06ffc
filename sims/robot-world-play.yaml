world: robot-world
summary: Four robots at a speed that a person can match; `play` adds you to them
settings: { size: 15, obstacles: 7, pits: 3, think: 900ms, repairTime: 4s, anyoneMines: true }
bots:
  - { bot: explorer }
  - { bot: miner }
  - { bot: sniper, at: 5s }
  - { bot: hunter, at: 10s }
limit: 30m
pace: 3
