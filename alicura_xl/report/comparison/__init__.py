"""Two cases side by side: the inputs that differ, and what that does to the best plan."""
