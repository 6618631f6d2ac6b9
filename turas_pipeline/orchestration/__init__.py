"""Assets, checks, partitions, the schedule and the sensors."""

PRELOAD = f"{__name__}.services.preload"  # the module that a warm process imports
