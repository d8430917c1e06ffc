world: crp
summary: Users invite one another and talk in pairs; one refuses, and one signs in twice
settings: { remarks: 20, hashCost: 1 }
bots:
  - { bot: regular, count: 6, every: 200ms }
  - { bot: hermit }
  - { bot: clumsy, at: 1s }
  - { bot: regular, name: laptop, at: 4s, settings: { name: regular1, remarks: 10 } }
net: wan
limit: 2m
pace: 0.5
