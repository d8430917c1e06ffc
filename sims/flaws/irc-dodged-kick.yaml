world: irc
summary: A KICK names a nickname that changes hands on its way, so two servers remove different users
seed: 1
settings: { servers: 2, pause: 250ms, stay: 14s, floodPenalty: 0 }
# Bots are dealt to the servers in turn, so both dodgers are across the link from the moderators.
bots:
  - { bot: moderator }
  - { bot: dodger, at: 3s }
  - { bot: moderator, at: 1s }
  - { bot: dodger, at: 3s }
net: { latency: 300ms }
# The dodgers fall silent, so that the servers can be compared.
faults:
  - { at: 7s, partition: [[dodger-1, dodger-2]] }
limit: 15s
