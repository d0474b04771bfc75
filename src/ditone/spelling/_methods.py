"""The spelling methods by name, and the options that each takes."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import NamedTuple

from ditone._checks import check_choice, check_option_names
from ditone.spelling._passage import Labeller


class Method(NamedTuple):
    """Where a method lives, whether it attends to hints and locks, and whether it finds keys."""

    module: str
    function: str = "configure"
    reads_hints: bool = False
    finds_keys: bool = False


METHODS = {
    "learned": Method("_learned._speller", reads_hints=True, finds_keys=True),
    "trivial": Method("bach._trivial", reads_hints=True),
    "atonal": Method("bach._atonal", reads_hints=True),
    "chew-chen": Method("bach._chew_chen", reads_hints=True),
    "ps13": Method("classic._ps13"),
    "ps13s1": Method("classic._ps13", "configure_s1"),
    "longuet-higgins": Method("classic._longuet_higgins"),
    "cambouropoulos": Method("classic._cambouropoulos"),
    "temperley": Method("classic._temperley"),
}


@cache
def _configurer(method: Method) -> Callable[..., Labeller]:
    module = import_module(f"ditone.spelling.{method.module}")
    configure: Callable[..., Labeller] = getattr(module, method.function)
    return configure


def load_method(method: str) -> Callable[..., Labeller]:
    """The function that takes the named method's options, and whose docstring explains them."""
    return _configurer(METHODS[check_choice("method", method, METHODS)])


def method_options(method: str) -> dict[str, inspect.Parameter]:
    """The keyword options of a method."""
    parameters = inspect.signature(load_method(method)).parameters
    return {name: one for name, one in parameters.items() if one.kind is one.KEYWORD_ONLY}


def configure_method(method: str, options: Mapping[str, object]) -> Labeller:
    """The method with its options set. One that it lacks, or a bad value, is refused."""
    if options:
        check_option_names(f"method {method!r}", options, method_options(method))
    return load_method(method)(**options)
