"""Values in floating point: at any point, at the images of the nodes, and for pictures."""
