"""A port that the parent holds open, and works for us."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import serial


class RelayedPort(serial.SerialBase):
    def __init__(self, ask: Callable[[str, Any], dict[str, Any]]) -> None:
        self._ask = ask
        super().__init__()

    def _do(self, what: str, given: Any = None) -> Any:
        if "failure" in (answer := self._ask(what, given)):
            raise serial.SerialException(answer["failure"])
        return answer["result"]

    def open(self) -> None:
        self.is_open = True
        self._reconfigure_port()
        self._update_rts_state()
        self._update_dtr_state()

    def close(self) -> None:
        self.is_open = False

    def _reconfigure_port(self) -> None:
        self._do("settings", self.get_settings())

    def _update_rts_state(self) -> None:
        self._do("signal", ["rts", self.rts])

    def _update_dtr_state(self) -> None:
        self._do("signal", ["dtr", self.dtr])

    @property
    def in_waiting(self) -> int:
        return int(self._do("waiting"))

    def read(self, size: int = 1) -> bytes:
        return bytes.fromhex(self._do("read", size))

    def write(self, data: Any) -> int:
        self._do("write", bytes(data).hex())
        return len(data)

    def flush(self) -> None:
        self._do("flush")

    def reset_input_buffer(self) -> None:
        self._do("discard")

    def reset_output_buffer(self) -> None:
        """Each write has left before it returns."""
