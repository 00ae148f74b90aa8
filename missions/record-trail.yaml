name: record-trail
description: Drives 40 m of bends, and records them to a trail in the working folder.
robot: tracked
params:
  to: trail.csv
  speed: 0.5
tree:
  sequence:
    - wait_for_fix: {quality: rtk, timeout: 60 s}
    - parallel:
        - record_trail: {to: $to}
        - avoid_obstacles
        - follow_trail: {trail: trails/meander.csv, speed: $speed}
