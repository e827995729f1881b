# A G-network with a trigger; trigger.pepa is the same network in PEPA.
# A job that leaves p either joins q or becomes a trigger, which moves one of v's jobs to q.
stations:
  p: {rate: 2.5}
  q: {rate: 3.0}
  v: {rate: 2.0}
arrivals: {p: 1.0, v: 1.2}
routing:
  p: {q: 0.6}
signals:
  - {from: p, probability: 0.4, to: v, moves: {q: 1}}
