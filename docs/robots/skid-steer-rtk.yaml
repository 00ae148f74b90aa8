# Two geared motors on a RoboClaw, an RTK receiver and a gyro: the least that follows a trail.
name: skid-steer-rtk
base: {kind: skid_steer, track: 0.42, length: 0.6, width: 0.5, max_speed: 1.0}
battery: {full: 12.6, empty: 10.5}
devices:
  motors:                                   # M1 left, M2 right
    driver: roboclaw
    port: /dev/serial/by-id/YOUR-ROBOCLAW
    counts_per_metre: 5000
  gnss:
    driver: gnss
    port: /dev/serial/by-id/YOUR-RECEIVER
    baud: 115200
    quality: rtk
    mount: {x: 0.2, z: 0.4}
    ntrip: {host: caster.example.org, mountpoint: BASE, user: me}   # and NTRIP_PASSWORD
  imu: {driver: witmotion, port: /dev/serial/by-id/YOUR-IMU, baud: 115200}
