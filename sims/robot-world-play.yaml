world: robot-world
summary: Four robots at a speed that a person can match; `play` adds you to them
settings:
  size: 15
  obstacles: 7
  pits: 3
  starts: apart
  actionTime: 200ms
  think: 1300ms
  repairTime: 4s
  anyoneMines: true
bots: [explorer, miner, sniper, hunter]
limit: 30m
pace: 3
