"""From the rows of governments' lists to merged, located facilities."""
