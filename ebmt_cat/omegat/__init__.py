"""The OmegaT plugin's engine side, and its installer."""
