name: mow
description: An articulated mower cuts a lawn, by bearings to reflectors.
robot: mower
params:
  area: sites/lawn.csv
  cut_width: 0.7
  speed: 0.8
  beacons: sites/yard-beacons.csv
site:
  beacons: $beacons
tree:
  sequence:
    - wait_for_fix: {timeout: 60 s}
    - mow: {area: $area, cut_width: $cut_width, speed: $speed}
