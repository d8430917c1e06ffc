world: rooms-binary
summary: Six users log in and chat in four channels, and one earns the errors
settings: { remarks: 12, hashCost: 1 }
bots:
  - { bot: clumsy }
  - { bot: regular, count: 6, at: 800ms, every: 400ms }
net: wan
limit: 2m
pace: 0.5
