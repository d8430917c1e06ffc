world: simp
summary: One bit cannot tell a late copy of a message from the message after the next
seed: 1
bots:
  - { bot: caller }
net: { latency: 1ms } # unlike the presets, this lets datagrams overtake
faults:
  - { link: [caller-1, server], packet: 3, duplicate: 1200ms }
