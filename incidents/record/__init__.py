"""The incident record: disasters, damage reports, and the entries of the chronology."""
