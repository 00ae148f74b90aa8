# A model car: one motor and the steering servo on a VESC, and an RPLIDAR for obstacles.
name: vesc-car
base:
  kind: ackermann
  track: 0.27
  wheelbase: 0.33
  length: 0.55
  width: 0.3
  min_turn_radius: 0.9
  max_speed: 2.0
battery: {full: 12.6, empty: 10.5}
devices:
  motors:
    driver: vesc
    port: /dev/serial/by-id/YOUR-VESC
    counts_per_metre: 460                   # 3 × motor poles × gear ratio / wheel circumference
    steering: {left: 1850, centre: 1500, right: 1150}
  gnss:
    driver: gnss
    port: /dev/serial/by-id/YOUR-RECEIVER
    baud: 115200
    quality: rtk
    mount: {z: 0.3}
  imu: {driver: bno085, port: /dev/serial/by-id/YOUR-IMU}
  laser: {driver: rplidar, port: /dev/serial/by-id/YOUR-RPLIDAR, mount: {x: 0.3, z: 0.2}}
