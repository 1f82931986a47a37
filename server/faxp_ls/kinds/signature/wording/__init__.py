"""What is said of a signature's verdict."""
