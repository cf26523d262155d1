"""The local server for CAT tools."""
