world: crimp
summary: Six users post and fetch in four rooms, and one earns every error
bots:
  - { bot: clumsy }
  - { bot: regular, count: 6, at: 500ms, every: 400ms }
net: wan
limit: 2m
pace: 0.5
