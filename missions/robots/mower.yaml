name: mower
description: An articulated mower with a beacon laser, an IMU and a laser scanner.
base:
  kind: articulated
  track: 0.65
  length: 1.3
  width: 0.8
  wheelbase: 0.6
  min_turn_radius: 0.9
  max_speed: 1.8
devices:
  motors: {driver: roboclaw, counts_per_metre: 5000}
  imu: {driver: witmotion}
  beacons: {driver: beacon_laser, mount: {x: -0.1, z: 1.1}}
  laser: {driver: lms200, baud: 500000, mount: {x: 0.35, z: 0.25}}
  servos:
    driver: maestro
    steering: {channel: 0}
    cutter: {channel: 1}
    hitch: {channel: 2, span: 270 deg}    # on the joint
    emergency_stop: {channel: 3}
    bumper: {channel: 4}
safety: {max_tilt: 25 deg}
