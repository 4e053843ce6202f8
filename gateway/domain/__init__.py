"""Keys, rules, routes and limits. Standard library only; time is an argument."""
