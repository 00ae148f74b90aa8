name: tug
description: A tricycle with a trailer. One laser sees the beacons and the trailer's reflectors.
base:
  kind: tricycle
  track: 0.45
  length: 0.7
  width: 0.5
  wheelbase: 0.5
  min_turn_radius: 0.5
  max_speed: 1.0
trailer:
  hitch: 0.2
  drawbar: 0.7
  length: 0.6
  width: 0.5
  reflectors: [{y: 0.2}, {y: -0.2}]
devices:
  motors: {driver: roboclaw, single: true, counts_per_metre: 5000}
  imu: {driver: witmotion}
  beacons: {driver: beacon_laser, mount: {x: 0.1, z: 0.9}}
  laser: {driver: lms200, baud: 500000, mount: {x: 0.6, z: 0.25}}
  servos: {driver: maestro, steering: {channel: 0}, emergency_stop: {channel: 3}}
