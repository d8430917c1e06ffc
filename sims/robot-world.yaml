world: robot-world
summary: Seven robots fight until one is left
seed: 21
settings:
  size: 13
  obstacles: 6
  pits: 3
  mines: 2
  shields: 3
  visibility: 7
  starts: apart
  actionTime: 200ms
  think: 150ms
  repairTime: 3s
  reloadTime: 1s
  mineTime: 1s
bots:
  - { bot: champion }
  - { bot: hunter, count: 2 }
  - { bot: sniper, count: 2 }
  - { bot: explorer }
  - { bot: miner }
limit: 45s
pace: 1
