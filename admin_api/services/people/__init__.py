"""Users, groups, roles and projects, and who is logged in."""
