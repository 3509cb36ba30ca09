"""Finding towns by position or by name, and drawing each jurisdiction's outline."""
