world: udp-chat
summary: For play, with bots that stay, answer invitations and send some
settings: { stay: 50m }
bots:
  - { bot: talker, name: Lucy }
  - { bot: talker, name: Sheng, at: 2s }
  - { bot: loner, name: Bob, at: 4s }
  - { bot: host, name: Hugo, at: 15s }
  - { bot: plotter, name: Paule, at: 45s }
net: wan
limit: 1h
