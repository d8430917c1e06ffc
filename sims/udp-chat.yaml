world: udp-chat
summary: Six users talk in public, then in private chats through the server and past it
settings: { groupLimit: 4 }
bots:
  - { bot: talker, count: 2, settings: { user: Lucy } }
  - { bot: loner }
  - { bot: plotter }
  - { bot: host, at: 1.5s }
  - { bot: blunderer, at: 3s }
net: wan
limit: 10m
