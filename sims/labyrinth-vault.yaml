world: labyrinth
summary: All three bots on a map with one way to its gold, in the later dialect
settings: { map: maps/vault.txt, dialect: later, hints: true, think: 300ms }
bots:
  - { bot: explorer }
  - { bot: fighter }
  - { bot: random }
net: wan
limit: 5m
pace: 2
