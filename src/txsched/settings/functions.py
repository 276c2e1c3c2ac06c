"""A user's own utility u(x, y) and energy c(gain, y): a named form, a table or a function."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_serializer, field_validator, model_validator

from txsched.chains import Matrix
from txsched.settings.base import Settings

# Tables of u grow as the square of the buffer.
MAX_OWN_BUFFER = 2000


class Recording:
    """A user's function, with its answers on the grids that it was asked about.

    A saved scheduler keeps the answers in place of the code. Two recordings are never equal, so no
    cache can serve the answers of a function whose variables have changed since.
    """

    def __init__(
        self, function: Callable[..., Any] | None, answers: Mapping[str, np.ndarray] | None = None
    ) -> None:
        self.function, self.answers = function, dict(answers or {})

    def __call__(self, *arguments: Any) -> Any:
        if self.function is None:
            raise LookupError("a saved scheduler keeps its values, and not its code")
        return self.function(*arguments)

    def __repr__(self) -> str:
        return repr(self.function)


class Term(Settings):
    """A name, a list or a function alone may stand in place of the section."""

    # The keys that each named form reads.
    FORMS: ClassVar[Mapping[str, tuple[str, ...]]]

    function: Callable[..., Any] | None = Field(
        None, description="In Python, your own function of two NumPy arrays"
    )

    @model_validator(mode="before")
    @classmethod
    def _read_alone(cls, given: Any) -> Any:
        if isinstance(given, Mapping | Term):
            return given
        if callable(given):
            return {"function": given}
        if isinstance(given, list | tuple | np.ndarray):
            return {"table": given}
        if isinstance(given, str) and given in cls.FORMS:
            return {"form": given}
        raise ValueError(
            f"{given!r:.60} is not allowed; give one of the forms {', '.join(cls.FORMS)}, a table, "
            "or in Python a function. Text is never run as code"
        )

    @field_validator("function")
    @classmethod
    def _record_anew(cls, given: Any) -> Any:
        function = given.function if isinstance(given, Recording) else given
        return given if function is None else Recording(function)

    @field_serializer("function", when_used="json-unless-none")
    def _leave_out_code(self, function: Any) -> str:
        return "a Python function"

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        fields, values = type(self).model_fields, dict(self)
        given = [key for key, value in values.items() if value != fields[key].default]
        way = next((key for key in ("function", "table") if key in given), None)
        read = (way,) if way else ("form", *self.FORMS[values["form"]])
        if unread := [key for key in given if key not in read]:
            taker = f"a {way}" if way else f"the form {values['form']}"
            raise ValueError(f"{' and '.join(unread)} cannot go with {taker}")
        return self


class Utility(Term):
    FORMS = dict.fromkeys(("linear", "quadratic", "sqrt", "log"), ("holding", "reward"))

    form: Literal["linear", "quadratic", "sqrt", "log"] = Field(
        "linear",
        description="With r for `reward` and w for `holding`, u is ry − w(x − y), ry − w(x − y)², "
        "r√y − w(x − y) or r ln(1 + y) − w(x − y)",
    )
    holding: float = Field(1, ge=0, le=1e12, description="w")
    reward: float | None = Field(
        None, ge=0, le=1e12, description="r; unset, 1 for `sqrt` and `log`, and otherwise 0"
    )
    table: Matrix | None = Field(
        None, description="In place of a form, a row for each x from 0 to B: u for y from 0 to x"
    )

    def of_form(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        curve = {"sqrt": np.sqrt, "log": np.log1p}.get(self.form)
        reward = float(curve is not None) if self.reward is None else self.reward
        waiting = (x - y) ** 2 if self.form == "quadratic" else x - y
        return reward * (curve(y) if curve else y) - self.holding * waiting

    def check_table(self, key: str, buffer: int) -> None:
        if self.table is None:
            return
        if len(self.table) != buffer + 1:
            raise ValueError(
                f"{key} has {len(self.table)} rows, and link.buffer = {buffer} needs {buffer + 1}: "
                f"one for each backlog from 0 to {buffer}"
            )
        for x, row in enumerate(self.table):
            if len(row) not in (x + 1, buffer + 1):
                raise ValueError(
                    f"{key} has {len(row)} numbers for a backlog of {x}, and needs {x + 1}: one "
                    f"for each send from 0 to {x}"
                )


class Energy(Term):
    FORMS: ClassVar = {"shannon": ("scale", "fixed"), "power": ("scale", "fixed", "exponent")}

    form: Literal["shannon", "power"] = Field(
        "shannon", description="c is scale · (2^(κy) − 1) / gain, or scale · y^exponent / gain"
    )
    scale: float = Field(1, gt=0, le=1e12, description="Of either form")
    exponent: float = Field(2, gt=0, le=20, description="Of `power`")
    fixed: float = Field(0, ge=0, le=1e12, description="Added to a form in every slot that sends")
    table: Matrix | None = Field(
        None,
        description="In place of a form, a row for each of `channel.gains`: c for y from 0 to the "
        "most that a slot carries",
    )

    @field_validator("table", mode="before")
    @classmethod
    def _has_rows(cls, given: Any) -> Any:
        if isinstance(given, list | tuple) and given and np.isscalar(given[0]):
            raise ValueError("give a list of rows, one for each of channel.gains")
        return given

    def of_form(self, gain: np.ndarray, y: np.ndarray, bits_per_symbol: float) -> np.ndarray:
        power = y**self.exponent if self.form == "power" else np.exp2(bits_per_symbol * y) - 1
        return self.scale * power / gain + self.fixed * (y > 0)

    def check_table(self, key: str, levels: int) -> None:
        if self.table is None:
            return
        if len(self.table) != levels:
            raise ValueError(
                f"{key} has {len(self.table)} rows, and the channel has {levels} gains; give a row "
                "for each"
            )
        lengths = sorted({len(row) for row in self.table})
        if len(lengths) > 1 or lengths[0] < 2:
            raise ValueError(
                f"{key} has rows of {' and '.join(map(str, lengths))} numbers; give each the same "
                "length, with the energy of sending 0, 1, … packets"
            )
