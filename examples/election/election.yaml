world: election
summary: Five equal nodes elect a leader, and elect another when it is lost
limit: 20s
pace: 0.25
