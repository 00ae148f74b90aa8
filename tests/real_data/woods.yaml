# Lost in the Woods: the laser's place is given with the data.
mount: {x: 0.219}
