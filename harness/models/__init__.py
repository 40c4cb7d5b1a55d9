"""Analytic cyclone models. Every module here that defines MODELS is found on its own."""

import importlib
import pkgutil
from functools import cache

from harness.models.base import Model


@cache
def all_models() -> tuple[Model, ...]:
    modules = (
        importlib.import_module(f"{__name__}.{m.name}") for m in pkgutil.iter_modules(__path__)
    )
    return tuple(model for module in modules for model in getattr(module, "MODELS", ()))


@cache
def find_model(name: str, quantity: str) -> Model:
    return next(m for m in all_models() if (m.name, m.quantity) == (name, quantity))
