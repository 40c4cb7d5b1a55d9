"""Declares an option once, as a field of a dataclass, for both Python and the command line.

`as_keywords` makes the fields a public function's keywords, and `harness.cli.flags` makes a flag of
each field that is annotated with a `Flag`. Such dataclasses import nothing heavy, since every
command loads them.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from inspect import Parameter, signature
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload

First = TypeVar("First")
Second = TypeVar("Second")
Result = TypeVar("Result")
Fields = ParamSpec("Fields")


@dataclass(frozen=True)
class Flag:
    """How a field is typed on the command line. It is named after the field, unless `names` say.

    With an `example` it is typed as text; with a `kind` of quantity too, that text has a unit and
    the field gets it in SI. `typed_as` is the flag's type where that is not the field's. A
    `negated` switch turns its field off. `spec_key` is the key of the spec that it overrides.
    """

    help: str | None = None
    metavar: str | None = None
    example: str | None = None
    kind: str | None = None
    names: tuple[str, ...] = ()
    typed_as: Any = None
    least: int | None = None
    most: int | None = None
    above_zero: bool = False
    negated: bool = False
    spec_key: str | None = None


def flags_of(options: Any) -> dict[str, Flag]:
    """By the name of each field of the dataclass, or of its instance, that has one."""
    return {
        field.name: note
        for field in fields(options)
        for note in getattr(field.type, "__metadata__", ())
        if isinstance(note, Flag)
    }


class _Decorator(Protocol[Fields]):
    @overload
    def __call__(
        self, step: Callable[[First, Any], Result]
    ) -> Callable[Concatenate[First, Fields], Result]: ...
    @overload
    def __call__(
        self, step: Callable[[First, Second, Any], Result]
    ) -> Callable[Concatenate[First, Second, Fields], Result]: ...


def as_keywords(options: Callable[Fields, Any]) -> _Decorator[Fields]:
    """Turns a step's last parameter, `options`, into a keyword for each of that class's fields."""
    keywords = signature(options).parameters

    def decorate(step: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(step)
        def public(*arguments: Any, **named: Any) -> Any:
            given = shown.bind(*arguments, **named).arguments
            chosen = {name: given.pop(name) for name in keywords if name in given}
            return step(**given, options=cast(Any, options)(**chosen))

        *own, _ = signature(step).parameters.values()
        shown = signature(step).replace(parameters=[*own, *map(_unannotated, keywords.values())])
        vars(public)["__signature__"] = shown
        return public

    return cast("_Decorator[Fields]", decorate)


def _unannotated(keyword: Parameter) -> Parameter:
    """Without its Flag, which would crowd `help`."""
    if hasattr(keyword.annotation, "__metadata__"):
        return keyword.replace(annotation=keyword.annotation.__origin__)
    return keyword
