world: rooms-text
summary: Small talk, whispers, RSA messages to a spy, and a file
settings: { remarks: 28 }
bots:
  - { bot: regular, count: 4, every: 300ms }
  - { bot: spy, at: 1s }
  - { bot: courier, at: 3s }
  - { bot: clumsy, at: 2s }
net: wan
limit: 2m
pace: 0.6
