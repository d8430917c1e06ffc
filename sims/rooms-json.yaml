world: rooms-json
summary: Seven users talk in rooms and in private, until the server shuts down on the last
settings: { remarks: 12 }
bots:
  - { bot: regular, count: 4, every: 400ms }
  - { bot: crier, at: 300ms }
  - { bot: clumsy, at: 2s }
  - { bot: regular, name: owl, at: 2s, settings: { remarks: 40 } }
faults:
  - { at: 14s, stop: server }
net: wan
limit: 2m
pace: 0.5
