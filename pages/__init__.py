"""What browsers get: the page views, their templates, scripts and styles."""
