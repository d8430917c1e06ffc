world: udp-p2p
summary: Every file counts from 0, so copies that come over a second late are stored as another file
seed: 1
settings: { fragmentSize: 9000, messages: 0, stay: 5s }
bots:
  - { bot: peer }
faults:
  - { link: [peer-1, server], packet: 4, duplicate: 1500ms }
  - { link: [peer-1, server], packet: 5, duplicate: 1600ms }
