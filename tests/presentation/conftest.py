from tests.outputs.conftest import bare, tracked, tracked_book, tracker_config

__all__ = ["bare", "tracked", "tracked_book", "tracker_config"]
