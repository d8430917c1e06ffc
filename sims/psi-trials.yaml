world: psi
summary: A hundred sound robots, to measure a pilot
bots:
  - { bot: sound, count: 100 }
pace: 0.01
