"""Planning estimates, each with its formula and source."""
