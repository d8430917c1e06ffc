world: labyrinth
summary: A duel for more than half of a maze's gold, as the arena plays it
# In a short race the start decides, and in a short fight the dice do.
settings: { width: 19, height: 13, goal: 20, players: 2, hitPoints: 5, turnLimit: 2s }
bots:
  - { bot: champion }
  - { bot: fighter }
net: ideal
limit: 90s
pace: 0.5
