"""Reporting to the Fire and Disaster Management Agency: when a report is due, and the damage form."""
