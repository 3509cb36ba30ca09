"""Who must leave, and where they may stop: the one model behind every instruction to a resident."""
