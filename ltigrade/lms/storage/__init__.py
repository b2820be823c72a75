"""The database: its tables, its migrations and the tool's keys."""
