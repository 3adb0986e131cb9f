"""The objects that join the mathematics to files, processes and progress."""
