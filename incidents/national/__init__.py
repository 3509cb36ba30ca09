"""What the Fire and Disaster Management Agency asks for: when a report is due, and the damage form."""
