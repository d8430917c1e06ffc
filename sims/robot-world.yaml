world: robot-world
summary: Seven robots fight until one is left
settings:
  size: 13
  obstacles: 5
  pits: 2
  shields: 4
  think: 2s
  repairTime: 8s
  reloadTime: 2s
  mineTime: 3s
bots:
  - { bot: hunter, count: 3 }
  - { bot: sniper, count: 2 }
  - { bot: explorer }
  - { bot: miner }
limit: 10m
pace: 5
