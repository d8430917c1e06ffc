world: labyrinth
summary: Two explorers and a fighter race for three gold and the exit
settings: { width: 15, height: 11, think: 600ms }
bots:
  - { bot: explorer, count: 2 }
  - { bot: fighter }
limit: 5m
pace: 2
