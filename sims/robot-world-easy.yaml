world: robot-world
summary: Three slow robots, for `play --difficulty easy`
settings:
  size: 15
  obstacles: 7
  pits: 3
  starts: apart
  actionTime: 200ms
  think: 2s
  repairTime: 4s
  anyoneMines: true
bots: [explorer, miner, random]
limit: 30m
pace: 5
