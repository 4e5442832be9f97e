"""How much rounding a correct implementation can show. docs/auditing.md gives the reasons."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Precision:
    name: str
    unit: float
    smallest_normal: float
    # The default tolerance, relative to the total.
    tolerance: float
    # How far an entry may drift from a true scaling, relatively: matrix updates round it at every step.
    drift: float
    # The powers of ten that the battery's entries span, and of two by which it changes units.
    spread: int
    rescaling: int


PRECISIONS = {
    "float64": Precision("float64", 2.0**-53, 2.0**-1022, 1e-6, 2.0**-31, 30, 130),
    "float32": Precision("float32", 2.0**-24, 2.0**-126, 1e-3, 2.0**-8, 4, 30),
    "float16": Precision("float16", 2.0**-11, 2.0**-14, 1e-2, 2.0**-4, 0, 0),
    "bfloat16": Precision("bfloat16", 2.0**-8, 2.0**-126, 5e-2, 2.0**-2, 0, 0),
}


@dataclass(frozen=True)
class Standard:
    """What a result is held to. An absolute tolerance is in the units of the targets."""

    precision: Precision
    tolerance: float
    is_absolute: bool = False
    absolute_rounding: float = 0.0
    relative_rounding: float = 0.0
