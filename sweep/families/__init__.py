"""A family draws one problem from a `Trial`, solves it and states what must hold.

Its docstring says what judges it. Lengths are of order 1, and so are viscosity, tension and density
unless it sets them.
"""

from . import at_rest, driven, hopeless, in_time, rates, walls

FAMILIES = {
    family.__name__.replace("_", "-"): family
    for module in (at_rest, driven, in_time, rates, walls, hopeless)
    for family in module.FAMILIES
}
