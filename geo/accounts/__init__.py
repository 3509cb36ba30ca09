"""Staff accounts, authentication, permissions and the change log."""
