"""What browsers and GIS clients see."""
