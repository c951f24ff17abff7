"""INT 21h and its companions: a module for each family of calls."""
