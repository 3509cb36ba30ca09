"""API views of the incident record.

Every route needs an account.
"""
