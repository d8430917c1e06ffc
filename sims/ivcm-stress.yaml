world: ivcm
summary: Each seed draws its own topology and files, and its own mix of sound, reckless, greedy and rude friends
settings: { messages: 8, pause: 15s }
vary:
  settings: { topology: [line, line, ring, star, random] }
bots:
  - { bot: chatter, vary: { count: [1, 2] } }
  - { bot: courier, vary: { settings: { pause: [200ms, 8s], fileSize: [0, 55, 1000, 6000] } } }
  - { bot: rambler, settings: { messages: 3, pause: 3s }, vary: { count: [0, 1], at: [0s, 30s] } }
  - { bot: local, at: 70s, settings: { messages: 8, pause: 3s, fileSize: 100 } }
  - { bot: joiner, at: 70s, settings: { messages: 8, pause: 3s, fileSize: 100 } }
  - { bot: hog, vary: { count: [0, 0, 0, 1], at: [0s, 55s] } }
  - { bot: tester, vary: { count: [0, 1, 1], at: [0s, 3s] } }
faults:
  - { at: 88s, crash: local-1, for: 100ms }
net: hostile
limit: 130s
