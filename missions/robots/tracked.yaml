# Its size and sensors follow the iRobot Urban II of the leader-follower paper.
name: tracked
description: A 20 kg tracked robot with IMU, compass, RTK, encoders and a laser scanner.
base: {kind: skid_steer, track: 0.425, length: 0.6, width: 0.5, max_speed: 2.0}
devices:
  motors: {driver: roboclaw, counts_per_metre: 5000}
  imu: {driver: witmotion}
  compass: {driver: tcm2}
  gnss: {driver: gnss, quality: rtk, mount: {x: -0.2, y: 0.1, z: 0.45}}
  laser: {driver: lms200, baud: 500000, mount: {x: 0.25, z: 0.25}}
safety: {max_tilt: 45 deg}
