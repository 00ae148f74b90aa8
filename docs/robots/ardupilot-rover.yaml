# A rover that already drives under ArduPilot, which lends its GPS, compass and IMU.
# The Maestro reads a stop button and a bumper.
name: ardupilot-rover
base: {kind: skid_steer, track: 0.5, length: 0.8, width: 0.6, max_speed: 1.0, response_time: 0.3}
battery: {full: 25.2, empty: 21.0}
devices:
  autopilot:
    driver: ardupilot
    port: /dev/serial/by-id/YOUR-AUTOPILOT
    baud: 115200
    quality: rtk
    mount: {x: 0.1, z: 0.5}                 # of the antenna
  switches:
    driver: maestro
    port: /dev/serial/by-id/YOUR-MAESTRO
    emergency_stop: {channel: 0}
    bumper: {channel: 1}
