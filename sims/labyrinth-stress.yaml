world: labyrinth
summary: Each seed draws its own maze, rules and crowd of sound, slow and rude players
settings: { think: 400ms }
vary:
  settings:
    map:
      - null
      - null
      - null
      - null
      # No outer wall, room for three, and sealed floor on which nobody may start.
      - { name: pockets, text: "WIN: 2\n\n.GSSG#.G#.G \nA.L.E#.E#G.\nName = Three  pockets" }
      # Those who share the gold must fight for it, and spare gear is left lying.
      - { name: arena, text: "name Arena\nwin 3\nG.A..G\n.#H.#A\nS..E.G\n" }
    width: [7, 7, 8, 11]
    height: [7, 7, 9]
    goal: [0, 1, 2, 2]
    players: [4, 4, 2, 3]
    lobby: [0s, 0s, 300ms, 4s]
    hitPoints: [1, 2, 3, 40, 40]
    actionPoints: [1, 3, 6, 6]
    hitChance: [0.75, 0.75, 0.75, 0.5, 0, 1]
    viewRadius: [1, 2, 2, 3]
    turnLimit: [1s, 3s, 3s, 8s]
    maxConnections: [3, 5, 256, 256, 256]
    dialect: [original, later]
    hints: [false, true]
bots:
  - { bot: explorer, vary: { count: [0, 1, 1, 2], at: [0s, 2s, 20s] } }
  - { bot: fighter, vary: { count: [0, 1, 2], at: [0s, 5s] } }
  - { bot: champion, vary: { count: [0, 1, 1, 2], at: [0s, 3s] } }
  - { bot: herald, vary: { count: [0, 1, 1] } }
  - { bot: brawler, vary: { count: [0, 0, 2, 2, 3] } }
  - { bot: random, name: slow, settings: { think: 2s }, vary: { count: [0, 1] } }
  - { bot: rude, every: 1s, vary: { count: [0, 1, 2, 3], at: [0s, 0s, 10s] } }
  - { bot: tester, vary: { count: [0, 0, 1], at: [0s, 60s] } }
  # At times more than the server holds at once, so it must count those who leave.
  - { bot: newcomer, every: 40ms, vary: { count: [0, 0, 3, 8] } }
  # By now it mostly has a game to itself.
  - { bot: explorer, name: loner, at: 100s }
net: hostile
limit: 260s
