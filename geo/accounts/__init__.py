"""Who may change what, and the record of what they changed."""
