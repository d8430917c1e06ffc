world: robot-world
summary: A hunter against the random bot in a small world; the arena's matches are played here
settings:
  size: 11
  obstacles: 6
  pits: 2
  starts: apart
  refit: true
  actionTime: 300ms
  think: 200ms
  reloadTime: 1s
  repairTime: 4s
bots:
  - { bot: hunter }
  - { bot: random }
limit: 90s
pace: 1.5
