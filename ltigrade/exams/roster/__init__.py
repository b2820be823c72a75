"""Class lists, and finding a student in one."""
