world: psi
summary: Each seed draws its own ground, pilot and mix of sound and faulty robots
vary:
  settings:
    pilot: [forecast, forecast, straight, staircase]
    obstacles: [tester, tester, tester, field, none]
    radius: [0, 1, 3, 6, 10]
    tripLimit: [10m, 10m, 10s]
bots:
  - { bot: sound, every: 2s, vary: { count: [2, 4, 6] } }
  - {
      bot: sound,
      name: distant,
      settings: { obstacles: field, radius: 20 },
      vary: { at: [0s, 1m] },
    }
  - { bot: sound, name: remote, settings: { obstacles: none, radius: 98 }, vary: { count: [0, 1] } }
  - { bot: recharger, settings: { radius: 10 }, vary: { count: [0, 1] } }
  - { bot: dawdler, settings: { radius: 6 }, vary: { count: [0, 1, 1] } }
  - { bot: pipeliner, vary: { count: [0, 1] } }
  - { bot: skidder, vary: { count: [0, 1] } }
  - { bot: wrong-key, vary: { count: [0, 0, 1] } }
  - { bot: wrong-code, vary: { count: [0, 0, 1] } }
  - { bot: babbler, vary: { count: [0, 0, 1] } }
  - { bot: rambler, vary: { count: [0, 0, 1] } }
  - { bot: restless, vary: { count: [0, 0, 1] } }
  - { bot: mumbler, vary: { count: [0, 0, 1] } }
  - { bot: boaster, vary: { count: [0, 0, 1] } }
  - { bot: stutterer, vary: { count: [0, 0, 1] } }
  - { bot: drawler, vary: { count: [0, 0, 1] } }
  - { bot: droner, vary: { count: [0, 0, 1] } }
  - { bot: mute, vary: { count: [0, 0, 1] } }
  - { bot: flat, vary: { count: [0, 0, 1] } }
  - { bot: tester, every: 5s, vary: { count: [3, 6] } }
net: hostile
limit: 5m
