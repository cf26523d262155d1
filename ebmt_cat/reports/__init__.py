"""Reports on memories, jobs and proposals."""
