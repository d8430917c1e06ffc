world: labyrinth
summary: A duel for more than half of a maze's gold, as the arena plays it
# In a short race the start decides. Here each must cross most of the maze, and meet the other.
settings: { width: 19, height: 13, goal: 12, players: 2, turnLimit: 2s }
bots:
  - { bot: champion }
  - { bot: fighter }
net: ideal
limit: 90s
pace: 0.5
