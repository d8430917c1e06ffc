world: udp-p2p
summary: The CRC leaves the header out, so one flipped bit cuts a text short; --set checksum=packet cures it
seed: 1
settings: { fragmentSize: 16, messages: 1 }
bots:
  - { bot: peer }
faults:
  - { link: [peer-1, server], packet: 4, corrupt: 69 }
