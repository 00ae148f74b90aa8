# Lost in the Woods. The laser's place is given with the data; the rest was measured on it.
mount: {x: 0.219}
reach: 5.7
bearing_noise: 0.6 deg
bearing_delay: 60 ms
survey_error: 3 cm
odometry: {heading_per_second: 1 deg, crab: 5 deg}
