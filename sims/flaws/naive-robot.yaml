world: psi
summary: A robot that takes each read for one message; it fails under --net hostile
bots:
  - { bot: sound, count: 3 }
  - { bot: naive, count: 3 }
limit: 2m
pace: 0.005
