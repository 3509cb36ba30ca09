"""What keeps the site answering on the day: lanes, replicas, outages, and the means to watch it."""
