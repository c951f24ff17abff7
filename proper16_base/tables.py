"""The one checker of TOML tables: for machine profiles, packs and manifests."""

from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

Value = TypeVar("Value")

REQUIRED: Any = object()
"""As a default: the key must be there."""

_TYPE_NAMES = {
    str: "text in quotes",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    dict: "a table",
    list: "a list",
}


class Table:
    """A table whose keys are taken one by one, each checked. `finish` refuses those that nobody took."""

    def __init__(
        self, values: Mapping[str, Any], source: object, failure: Callable[[str], Exception], prefix: str = ""
    ) -> None:
        """`source` names the file in messages, and `failure` is the kind of error to raise."""
        self._values = dict(values)
        self._source = source
        self._failure = failure
        self._prefix = prefix
        self._known: dict[str, None] = {}

    @classmethod
    def parse(cls, text: str, source: object, failure: Callable[[str], Exception]) -> "Table":
        import tomllib

        try:
            return cls(tomllib.loads(text), source, failure)
        except (ValueError, RecursionError) as error:
            raise failure(f"{source}: not valid TOML: {error}") from None

    def __contains__(self, key: str) -> bool:
        return key in self._values

    @property
    def rest(self) -> dict[str, Any]:
        """What has not been taken, unchecked."""
        return dict(self._values)

    def take(self, key: str, *types: type, default: Any = None) -> Any:
        self._known[key] = None
        if key not in self._values:
            if default is REQUIRED:
                raise self.error(key, "is missing")
            return default
        value = self._values.pop(key)
        if type(value) not in types:
            raise self.error(key, "must be " + " or ".join(_TYPE_NAMES[each] for each in types))
        if isinstance(value, str) and "\0" in value:
            raise self.error(key, "holds a NUL character")
        return value

    def number(self, key: str, least: float, most: float, default: Any = REQUIRED, whole: bool = True) -> Any:
        if key not in self._values:
            return self.take(key, default=default)
        value = self._values[key]
        if type(value) not in ((int,) if whole else (int, float)) or not least <= value <= most:
            raise self.error(
                key, f"must be {_TYPE_NAMES[int if whole else float]} from {least:,} to {most:,}"
            )
        return self.take(key, int, float)

    def choice(self, key: str, choices: Collection[str], default: Any = REQUIRED) -> Any:
        if key in self._values and not any(self._values[key] == each for each in choices):
            raise self.error(key, f"must be one of {', '.join(choices)}")
        return self.take(key, str, default=default)

    def texts(self, key: str) -> list[str]:
        values: list[Any] = self.take(key, list, default=[])
        if not all(isinstance(each, str) for each in values):
            raise self.error(key, "must be a list of texts in quotes")
        return values

    def version(self, what: str, newest: int, default: int | None = None) -> int:
        """Takes `format`, the version of a stored file, and refuses one from a newer release."""
        self._known["format"] = None
        version = self._values.pop("format", default)
        if type(version) is not int or version < 1:
            raise self._failure(f"{self._source}: the line `format = {newest}` is missing or wrong")
        if version > newest:
            raise self._failure(
                f"{self._source}: {what} format {version} needs a newer proper16; this reads {newest}"
            )
        return version

    def table(self, key: str, required: bool = False) -> "Table":
        return self._inner(self.take(key, dict, default=REQUIRED if required else {}), key)

    def tables(self, key: str) -> list["Table"]:
        listed = self.take(key, list, default=[])
        if not all(isinstance(each, dict) for each in listed):
            raise self.error(key, "must be a list of tables")
        return [self._inner(each, f"{key}[{number}]") for number, each in enumerate(listed, 1)]

    def take_all(self, *types: type) -> dict[str, Any]:
        return {key: self.take(key, *types) for key in list(self._values)}

    def finish(self, value: Value) -> Value:
        for key in self._values:
            raise self.error(key, f"is not a key here; the keys are {', '.join(self._known)}")
        return value

    def error(self, key: str, cause: str) -> Exception:
        return self._failure(f"{self._source}: `{self._prefix}{key}` {cause}")

    def _inner(self, values: Mapping[str, Any], name: str) -> "Table":
        return Table(values, self._source, self._failure, f"{self._prefix}{name}.")
