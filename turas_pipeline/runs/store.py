"""Results kept as JSON under the fingerprint of all they depend on.

A file is one line that names the format and holds the SHA-256 of the rest, then the JSON.
Whatever is absent, damaged or of another format reads as None, and is computed again.
"""

import hashlib
import time
import uuid
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic_core import from_json, to_json

from turas_pipeline.runs.files import replace_file

FORMAT_VERSION = 1
_ABANDONED_SECONDS = 3600  # a draft this old belongs to a run that was killed


@dataclass(frozen=True)
class Store:
    folder: Path

    def read(self, key: str) -> Any | None:
        body = self._body(key)
        return None if body is None else from_json(body)

    def holds(self, key: str) -> bool:
        return self._body(key) is not None

    def write(self, key: str, value: Any) -> None:
        body = to_json(value, inf_nan_mode="constants")
        draft = self.folder / f"{uuid.uuid4().hex}.draft"
        replace_file(self.folder / f"{key}.json", _header(key, body) + b"\n" + body, draft)

    def keys(self, prefix: str) -> list[str]:
        return sorted(path.stem for path in self.folder.glob(f"{prefix}*.json"))

    def discard(self, key: str) -> None:
        with suppress(OSError):
            (self.folder / f"{key}.json").unlink()

    def keep_only(self, keys: Collection[str]) -> None:
        for path in self.folder.glob("*.json"):
            if path.stem not in keys:
                self.discard(path.stem)
        for draft in self.folder.glob("*.draft"):
            with suppress(OSError):  # another run may have just renamed it
                if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                    draft.unlink()

    def _body(self, key: str) -> bytes | None:
        try:
            header, _, body = (self.folder / f"{key}.json").read_bytes().partition(b"\n")
        except OSError:
            return None
        return body if header == _header(key, body) else None


def _header(key: str, body: bytes) -> bytes:
    return to_json(
        {"format": FORMAT_VERSION, "key": key, "sha256": hashlib.sha256(body).hexdigest()}
    )
