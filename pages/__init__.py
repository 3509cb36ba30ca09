"""The web interface: page views, templates, scripts and styles."""
