"""Reading binary fields that follow their own length."""


class Fields:
    """Reads some bytes from their start. Raises `ValueError` past the end."""

    def __init__(self, data: bytes) -> None:
        self._data, self.at = data, 0

    def __bool__(self) -> bool:
        return self.at < len(self._data)

    def take(self, count: int) -> bytes:
        if (end := self.at + count) > len(self._data):
            raise ValueError
        taken, self.at = self._data[self.at : end], end
        return taken

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "big")

    def counted(self, size: int) -> bytes:
        """Reads a length of `size` bytes, and then so many bytes."""
        return self.take(self.number(size))
