name: stored
base: {kind: skid_steer, track: 0.42, length: 0.6, width: 0.5, max_speed: 1.0}
devices:
  motors: {driver: roboclaw}
  gnss: {driver: gnss, mount: {x: 0.2, z: 0.4}}
  imu: {driver: witmotion, compass: true}
