"""JMA's telegrams: reading them, and what they add up to. No Django here."""
