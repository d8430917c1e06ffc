world: labyrinth
summary: The champion and a fighter, and little gold to spare, for a person to join
settings: { width: 19, height: 13, goal: 7, players: 3, turnLimit: 10m }
bots:
  - { bot: champion }
  - { bot: fighter }
limit: 2h
