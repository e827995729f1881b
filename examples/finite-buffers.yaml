# yaml-language-server: $schema=../docs/network.schema.json
# Pallets go round a line of machines with finite buffers, so there is no product form.
# With room=16 the chain has over ten million states.
constants: {room: 4, pallets: 3 * room}
stations:
  load: {rate: 1.5, capacity: room}
  mill: {rate: 0.7, servers: 2, capacity: room}
  drill: {rate: 1.2, capacity: room}
  grind: {rate: 0.9, capacity: room}
  wash: {rate: [0.8, 1.3, 1.6], capacity: room}
  inspect: {rate: 2, capacity: room}
  rework: {rate: 0.3, capacity: room}
population: {load: room, mill: room, drill: pallets - 2 * room}
routing:
  load: {mill: 1}
  mill: {drill: 0.6, grind: 0.4}
  drill: {wash: 1}
  grind: {wash: 1}
  wash: {inspect: 1}
  inspect: {load: 0.85, rework: 0.15}
  rework: {mill: 1}
