"""Makes a command's flags from the dataclasses of options that it takes."""

import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

import typer

from harness.cli.options import option_in_si
from harness.options import Flag, flags_of
from postproc.errors import InputError


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Each parameter that is a dataclass gives way to its flags, and is filled in from them."""
    own = signature(command).parameters.values()
    groups: dict[str, Any] = {p.name: p.annotation for p in own if is_dataclass(p.annotation)}

    @wraps(command)
    def flagged(**typed: Any) -> None:
        for name, options in groups.items():
            flags = flags_of(options).items()
            typed[name] = options(**{key: _value(key, flag, typed.pop(key)) for key, flag in flags})
        command(**typed)

    parameters = []
    for parameter in own:
        if parameter.name in groups:
            parameters += _parameters(parameter.annotation)
        else:
            parameters.append(parameter.replace(kind=Parameter.KEYWORD_ONLY))
    vars(flagged)["__signature__"] = signature(command).replace(parameters=parameters)
    flagged.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return flagged


def _parameters(options: Any) -> list[Parameter]:
    declared: dict[str, Any] = {field.name: field for field in fields(options)}
    parameters = []
    for name, flag in flags_of(options).items():
        kind, meaning, metavar = (
            flag.typed_as or declared[name].type.__origin__,
            flag.help,
            flag.metavar,
        )
        if flag.example:
            kind, meaning, metavar = str | None, f'{flag.help}, such as "{flag.example}".', "VALUE"
        names = flag.names or [_dashed(name)]
        option = typer.Option(*names, help=meaning, metavar=metavar, min=flag.least, max=flag.most)
        default = False if flag.negated else declared[name].default
        parameters.append(
            Parameter(
                name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
            )
        )
    return parameters


def _dashed(name: str) -> str:
    return "--" + name.replace("_", "-")


def _value(name: str, flag: Flag, typed: Any) -> Any:
    if flag.negated:
        return not typed
    if flag.kind is None:
        return typed
    if flag.kind == "density" and typed and re.fullmatch(r"[-+\d.,e]+", typed):
        typed += " kg/m^3"
    value = option_in_si(_dashed(name), typed, flag.kind)
    if flag.above_zero and value is not None and value <= 0:
        raise InputError(f"{_dashed(name)} {typed}: must be above zero.")
    return value
