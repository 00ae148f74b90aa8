name: rover
description: A wheeled robot with plain GPS, gyros, encoders and a laser scanner, but no compass.
base: {kind: skid_steer, track: 0.52, length: 0.78, width: 0.64, max_speed: 1.0}
devices:
  motors: {driver: roboclaw, counts_per_metre: 5000}
  imu: {driver: bno085}
  gnss: {driver: gnss, quality: plain, mount: {x: -0.2, z: 0.7}}
  laser: {driver: lms200, baud: 500000, mount: {x: 0.35, z: 0.35}}
