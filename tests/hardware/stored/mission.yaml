name: stored
robot: robot.yaml
simulation:
  operator: [{at: 6 s, press: emergency_stop}]
tree:
  sequence:
    - wait_for_fix
    - parallel: [{record_trail: {to: taught.csv}}, {drive: 4 m}]
    - retrace
