"""Where the two sides meet: solve(), the table of methods, chains and cooperation."""
