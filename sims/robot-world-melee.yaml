world: robot-world
summary: One robot of each kind, with room for eight; the arena's free-for-all is played here
settings:
  size: 15
  obstacles: 10
  pits: 3
  starts: apart
  refit: true
  actionTime: 300ms
  think: 200ms
  reloadTime: 1s
  repairTime: 4s
bots: [champion, hunter, sniper, explorer, miner, random]
limit: 2m
pace: 1.5
