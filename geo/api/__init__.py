"""Shared REST API code: parameter fields, base views, renderers, error responses and thread lanes."""
