world: rooms-json
summary: Usernames are not unique, so whoever takes yours reads your private messages
seed: 1
settings: { uniqueNames: false }
bots:
  - { bot: regular, name: alice }
  - { bot: regular, name: bob }
  - { bot: regular, name: eve, settings: { name: bob } }
limit: 1m
pace: 0.4
