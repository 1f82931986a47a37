"""Running a program or an NFA on a string."""
