"""Assets, checks, partitions, the schedule and the sensors."""
