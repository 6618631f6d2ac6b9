"""The files of a wave. Each only draws what the presentation says."""
