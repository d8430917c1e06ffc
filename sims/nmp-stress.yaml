world: nmp
summary: Each seed draws its own topology, and its own mix of sound, reckless, greedy and rude users
settings: { messages: 10, pause: 4s }
vary:
  settings: { topology: [line, line, ring, star, random] }
bots:
  - { bot: chatter, count: 2 }
  - { bot: rambler, vary: { count: [0, 1, 1], at: [0s, 5s], settings: { pause: [500ms, 4s] } } }
  - { bot: chatter, name: late, settings: { messages: 2 }, vary: { count: [0, 1], at: [2s, 20s] } }
  - { bot: local, at: 21s, settings: { messages: 10, pause: 700ms } }
  - { bot: joiner, at: 21s, settings: { messages: 10, pause: 700ms } }
  - { bot: hog, vary: { count: [0, 0, 1], at: [0s, 15s] } }
  - { bot: tester, vary: { count: [0, 1, 1, 2], at: [0s, 3s] } }
faults:
  - { at: 27s, crash: local-1, for: 100ms }
net: hostile
limit: 50s
