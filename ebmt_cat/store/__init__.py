"""The durable example store."""
