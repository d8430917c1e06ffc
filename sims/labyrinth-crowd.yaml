world: labyrinth
summary: Four bots in a large maze, as the arena plays a free-for-all
settings: { width: 23, height: 15, goal: 9, turnLimit: 2s }
bots:
  - { bot: champion }
  - { bot: explorer }
  - { bot: fighter }
  - { bot: random }
net: ideal
limit: 3m
