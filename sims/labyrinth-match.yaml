world: labyrinth
summary: A duel in a small maze, as the arena plays it
settings: { width: 13, height: 9, goal: 2, turnLimit: 2s }
bots:
  - { bot: explorer }
  - { bot: fighter }
net: ideal
limit: 1m
pace: 0.2
