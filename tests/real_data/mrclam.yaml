bearing_noise: 1 deg
bearing_delay: 40 ms
survey_error: 2 cm
odometry:
  delay: 0.25 s
  along: 2 cm
  across: 5 mm
  heading_per_metre: 3 deg
  heading_per_radian: 4 deg
  heading_per_second: 0.2 deg
  scale: 5 %
  turn_scale: 6 %
  drift: 0 deg/s
  veer: 4 deg
  crab: 1 deg
  pivot: 1 cm
  drag: 8 cm
