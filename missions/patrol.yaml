name: patrol
description: A round of a car park on plain GPS, with a laser and a map of the walls.
robot: rover
params:
  speed: 0.8
site:
  start: {x: 6, y: 5, heading: 0}
  walls: sites/car-park-walls.csv
simulation:
  world: car-park
  start: {x: 6.05, y: 4.94, heading: 2 deg}   # put down by eye
tree:
  sequence:
    - wait_for_fix: {timeout: 60 s}
    - wait: 15 s                              # for the gyros' biases and the GPS offset
    - parallel:
        - visit: {points: sites/car-park-round.csv, speed: $speed, pause: 1 s}
        - avoid_obstacles: {max_detour: 3 m}
