name: reverse-trailer
description: A tug backs its trailer round a rounded rectangle, by bearings to reflectors.
robot: tug
params:
  trail: trails/rounded-rectangle.csv
  speed: 0.3
site:
  beacons: sites/yard-beacons.csv
tree:
  sequence:
    - wait_for_fix: {timeout: 60 s}
    - reverse_trailer: {trail: $trail, speed: $speed}
