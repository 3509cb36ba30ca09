"""The framework through which staff write: editors for records, and views for actions."""
