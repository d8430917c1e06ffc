world: psi
summary: One robot with each firmware, sound and faulty
bots:
  - { bot: sound }
  - { bot: recharger }
  - { bot: pipeliner }
  - { bot: wrong-key }
  - { bot: wrong-code }
  - { bot: babbler }
  - { bot: rambler }
  - { bot: restless }
  - { bot: boaster }
  - { bot: mute }
  - { bot: flat }
net: wan
limit: 2m
pace: 0.3
