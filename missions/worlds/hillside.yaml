description: A 10° slope that rises to the north.
slope: {angle: 10 deg, towards: 90 deg}
