"""Chooses one instruction for one person, and puts it into words. docs/method.md gives the rules."""
