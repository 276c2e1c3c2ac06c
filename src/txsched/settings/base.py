"""What all settings share: unknown keys are refused, and an error says what is allowed."""

import difflib
import reprlib
from collections.abc import Callable, Mapping
from typing import Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic.fields import FieldInfo

from txsched.errors import InputError

BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    def __init__(self, /, **data: Any) -> None:
        try:
            super().__init__(**data)
        except ValidationError as error:
            raise _input_error(type(self), error) from None

    # Otherwise pydantic would call it for nested sections too, whose faults would lose their path.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    @classmethod
    def parse(cls, data: Any) -> Self:
        """Validate plain data, or raise InputError with one line for each fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _input_error(cls, error) from None

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some nested keys replaced."""
        return self.parse(merge(self.model_dump(exclude_unset=True), changes))

    @field_validator("*", mode="before")
    @classmethod
    def _read_loosely(cls, value: Any, info: ValidationInfo) -> Any:
        field = cls.model_fields[str(info.field_name)]
        if isinstance(value, bool) and field.annotation is not bool:
            raise ValueError(f"{value} is not allowed; give {allowed(field)}")
        if value is None and isinstance(field.default, Settings):
            return {}  # a section whose lines are all commented out
        return value.tolist() if hasattr(value, "tolist") else value


def merge(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = merge(base[key], value) if nested else value
    return merged


def cut(text: Any, most: int = 200) -> str:
    """A message quotes its input, which may be of any length."""
    return str(text) if len(str(text)) <= most else f"{str(text)[:most]}…"


def allowed(field: FieldInfo) -> str:
    """The values that a field takes, in words."""
    kind = field.annotation
    options = get_args(kind)
    if get_origin(kind) is Literal:
        return "one of " + ", ".join(map(str, options))
    if get_origin(kind) is tuple or any(get_origin(option) is tuple for option in options):
        return "a list"
    if any(get_origin(option) is Callable for option in options):
        return "a function"
    nouns = {int: "a whole number", float: "a number", bool: "true or false", str: "text"}
    noun = next((noun for base, noun in nouns.items() if base in (kind, *options)), None)
    limits = [
        f"{sign} {getattr(rule, bound):,.10g}"
        for rule in field.metadata
        for bound, sign in BOUNDS.items()
        if hasattr(rule, bound)
    ]
    if noun is None or get_origin(kind) is dict:
        return "a section of `key: value` lines"
    return f"{noun} {' and '.join(limits)}".strip()


def suggest(word: str, choices: list[str]) -> str:
    """The closest choice as a question, and all of them."""
    spelt = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), spelt, n=1)
    question = f"Did you mean {spelt[close[0]]}? " if close else ""
    return f"{question}Allowed: {', '.join(choices)}."


def _input_error(model: type[BaseModel], error: ValidationError) -> InputError:
    return InputError("\n".join(_explain(model, fault) for fault in _first_faults(error)))


def _first_faults(error: ValidationError) -> list[Any]:
    """A list with a bad item is also called too short, which would only mislead."""
    faults = error.errors()
    parents = {fault["loc"][:-1] for fault in faults}
    return [f for f in faults if f["type"] != "too_short" or f["loc"] not in parents][:10]


def _explain(model: type[BaseModel], fault: Any) -> str:
    location = fault["loc"]
    key = "".join(f"[{p + 1}]" if isinstance(p, int) else f".{p}" for p in location).lstrip(".")
    key, value = cut(key), cut(reprlib.repr(fault["input"]))
    owner, field = _locate(model, location)
    if fault["type"] in ("extra_forbidden", "invalid_key"):
        return f"unknown key {key} (= {value}). {_redirect(cut(location[-1]), owner)}"
    if fault["type"] == "value_error":
        return f"{key}: {cut(fault['ctx']['error'], 1000)}".removeprefix(": ")
    if fault["type"] == "missing":
        return f"{key} is missing"
    if not location:
        return f"expected `key: value` lines, found {value}"
    if field is None or fault["type"] in ("too_short", "too_long"):
        return f"{key} = {value} is not allowed: {fault['msg'].lower().replace('tuple', 'list')}"
    return f"{key} = {value} is not allowed; give {allowed(field)}"


def _redirect(key: str, model: type[BaseModel]) -> str:
    """Where a key that `model` lacks belongs, or else what it may have been meant as."""
    homes = [
        name
        for name, field in model.model_fields.items()
        if (section := _section_in(field.annotation)) and key in section.model_fields
    ]
    hint = f"It belongs under {homes[0]}. " if len(homes) == 1 else ""
    return hint + suggest(key, list(model.model_fields))


def _locate(model: type[BaseModel], location: tuple) -> tuple[type[BaseModel], FieldInfo | None]:
    """The section that holds the last part of `location`, and that part's field."""
    for part in location[:-1]:
        if part in model.model_fields:
            model = _section_in(model.model_fields[part].annotation) or model
    return model, model.model_fields.get(location[-1]) if location else None


def _section_in(kind: Any) -> type[BaseModel] | None:
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return kind
    return next(filter(None, map(_section_in, get_args(kind))), None)
