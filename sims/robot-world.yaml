world: robot-world
summary: Seven robots fight until one is left
seed: 2
settings:
  size: 13
  obstacles: 5
  pits: 2
  think: 3s
  repairTime: 12s
  reloadTime: 3s
  mineTime: 6s
bots:
  - { bot: hunter, count: 3 }
  - { bot: sniper, count: 2 }
  - { bot: explorer }
  - { bot: miner }
limit: 15m
pace: 5
