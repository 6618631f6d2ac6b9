"""Each kind of chart, laid out for the room that it has."""
