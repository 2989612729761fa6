"""For each concern code, a way to store a SIF that has it. Every module of this package is read."""

import importlib
import pkgutil

RECIPES = {}


def recipe(*codes):
    """The function takes a plant with the factory's defaults, and returns a stored SIF that has these concerns."""

    def register(function):
        RECIPES[function] = codes
        return function

    return register


def all_recipes():
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return RECIPES
