"""What the duty officer sees: the warnings, the order to give, and the next step."""
