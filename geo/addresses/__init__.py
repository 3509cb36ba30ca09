"""An offline geocoder for Japanese addresses."""
