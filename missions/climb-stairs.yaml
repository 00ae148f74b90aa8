name: climb-stairs
description: A tracked robot climbs two flights, and turns on the landing between them.
robot: tracked
params:
  speed: 1.1
  sides: walls
simulation:
  start: {x: 0, y: 0.2, heading: 10 deg}
  stairs: {steps: 10, rise: 18 cm, run: 28 cm, width: 1.2 m, sides: $sides, flights: 2, turn: left}
tree:
  climb_stairs: {speed: $speed}
