world: psi
summary: Nine robots are steered home, and three with faulty firmware are refused
bots:
  - { bot: sound, count: 6, every: 100ms }
  - { bot: recharger, count: 2 }
  - { bot: pipeliner }
  - { bot: wrong-code }
  - { bot: babbler }
  - { bot: restless }
net: wan
limit: 2m
pace: 0.2
