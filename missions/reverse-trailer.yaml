name: reverse-trailer
description: A tug backs its trailer round a rounded rectangle, by bearings to reflectors.
robot: tug
params:
  trail: trails/rounded-rectangle.csv
  speed: 0.3
  beacons: sites/yard-beacons.csv
site:
  beacons: $beacons
tree:
  sequence:
    - wait_for_fix: {timeout: 60 s}
    - reverse_trailer: {trail: $trail, speed: $speed}
