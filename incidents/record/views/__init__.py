"""The record over HTTP. Every route needs an account."""
