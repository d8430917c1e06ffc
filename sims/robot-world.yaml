world: robot-world
summary: Six robots fight until one is left
settings: { size: 15, obstacles: 7, pits: 3, shields: 4, think: 2s, repairTime: 6s, reloadTime: 3s, mineTime: 3s }
bots:
  - { bot: hunter, count: 2 }
  - { bot: sniper }
  - { bot: miner }
  - { bot: explorer }
  - { bot: random }
limit: 10m
pace: 6
