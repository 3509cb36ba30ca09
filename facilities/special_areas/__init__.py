"""Special disaster prevention areas (特別防災区域), and the lots that define them."""
