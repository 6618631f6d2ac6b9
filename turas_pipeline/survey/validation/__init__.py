"""The pandera schemas that a wave's answers must pass."""
