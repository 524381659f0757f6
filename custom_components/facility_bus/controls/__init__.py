"""What drives a motor, a gate or a door strike, on any system's outputs."""
