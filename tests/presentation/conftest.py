from tests.outputs.conftest import bare, shops, tracked, tracked_book, tracker_config

__all__ = ["bare", "shops", "tracked", "tracked_book", "tracker_config"]
