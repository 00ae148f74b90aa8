description: Parked cars and lamp posts, none of them on the patrol's map.
boxes:
  # Alongside the south wall, where its flank could pass for the wall.
  - {x: 14, y: 1.3, length: 5.2, width: 2}
  # Left across the way.
  - {x: 31, y: 4.6, heading: 8 deg}
  # The bays in the middle.
  - {x: 17.0, y: 15.0, heading: 90 deg}
  - {x: 19.6, y: 15.2, heading: 88 deg}
  - {x: 24.8, y: 14.9, heading: 91 deg}
  - {x: 32.6, y: 15.1, heading: 90 deg}
  - {x: 35.2, y: 15.0, heading: 93 deg}
  # Nose to the hedge, and to the building.
  - {x: 47.6, y: 12.0, heading: 2 deg, length: 3.6, width: 1.6}
  - {x: 48.8, y: 19.0, heading: 90 deg}
  - {x: 18.0, y: 29.4, heading: 90 deg}
  - {x: 20.6, y: 29.3, heading: 92 deg}
  - {x: 23.2, y: 29.5, heading: 89 deg}
  - {x: 31.0, y: 29.4, heading: 90 deg}
  - {x: 33.6, y: 29.2, heading: 87 deg}
  - {x: 41.4, y: 29.4, heading: 90 deg}
obstacles:
  - {x: 12, y: 15, radius: 0.12}
  - {x: 28.5, y: 15, radius: 0.12}
  - {x: 40, y: 15, radius: 0.12}
