world: psi
summary: Each seed draws its own ground, pilot and mix of sound and faulty robots
vary:
  settings:
    obstacles: [tester, tester, field, none]
    radius: [0, 1, 3, 8]
bots:
  - { bot: sound, every: 300ms, vary: { count: [1, 2, 4] } }
  - { bot: recharger, vary: { count: [0, 1] } }
  - { bot: tester, every: 1s, vary: { count: [1, 2] } }
net: hostile
limit: 5m
