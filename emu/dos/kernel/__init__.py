"""The state that the services share, and the loading of programs."""
