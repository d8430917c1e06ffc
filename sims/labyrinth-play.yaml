world: labyrinth
summary: Two quick bots and long turns, for a person to join
settings: { turnLimit: 10m }
bots:
  - { bot: explorer }
  - { bot: fighter }
limit: 2h
