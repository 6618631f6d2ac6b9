"""What a caller may say about how to read a file."""

from typing import Protocol


class ReadOptions(Protocol):
    """None leaves a choice to detection. A study's settings are such options."""

    @property
    def data_sheet(self) -> str | None: ...
    @property
    def data_encoding(self) -> str | None: ...
    @property
    def data_delimiter(self) -> str | None: ...
    @property
    def data_decimal(self) -> str | None: ...
    @property
    def data_header_row(self) -> int | None: ...
