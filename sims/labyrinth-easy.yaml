world: labyrinth
summary: Two aimless bots in a small maze, for a person to join
settings: { width: 13, height: 9, turnLimit: 10m }
bots:
  - { bot: random, count: 2 }
limit: 2h
