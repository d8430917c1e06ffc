world: simp
summary: For play, with a server to call and a visitor who calls you
bots:
  - { bot: visitor, at: 3s }
limit: 1h
