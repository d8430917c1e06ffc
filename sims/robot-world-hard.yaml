world: robot-world
summary: Four quick robots with a champion among them, for `play --difficulty hard`
settings:
  size: 15
  obstacles: 7
  pits: 3
  starts: apart
  actionTime: 200ms
  think: 300ms
  repairTime: 4s
  anyoneMines: true
bots: [champion, hunter, sniper, explorer]
limit: 30m
pace: 1.5
