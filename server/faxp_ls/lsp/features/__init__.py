"""One module for each request or notification that gives the user something."""
