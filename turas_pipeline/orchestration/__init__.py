"""Assets, checks, partitions, the result store, the schedule and the sensor."""
