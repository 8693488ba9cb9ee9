"""The header's constants, grouped by use."""

from enum import IntEnum

from . import _raw


class Geometry(IntEnum):
    """What a point's coordinates mean: (x, y), (r, z) or (x, y, z)."""

    PLANAR = _raw.MNS_PLANAR
    AXISYMMETRIC = _raw.MNS_AXISYMMETRIC
    THREE_D = _raw.MNS_3D


class BoundaryKind(IntEnum):
    """What happens at a boundary."""

    WALL = _raw.MNS_WALL
    FREE_SURFACE = _raw.MNS_FREE_SURFACE
    SYMMETRY = _raw.MNS_SYMMETRY
    INFLOW = _raw.MNS_INFLOW
    OUTFLOW = _raw.MNS_OUTFLOW


class Method(IntEnum):
    """The values of the setting "method"."""

    NEWTON = _raw.MNS_METHOD_NEWTON
    ALTERNATING = _raw.MNS_METHOD_ALTERNATING
