"""What a subject says about itself. It is held to that, and to nothing more."""

from dataclasses import dataclass, fields

from exactsink.auditing.precision import PRECISIONS, Precision

INPUTS = ("matrix", "logits", "cost")
RETURNS = ("matrix", "log-matrix", "scalings", "potentials")
ARRAYS = ("numpy", "torch", "jax")
NORMS = ("line", "total", "absolute")


@dataclass(frozen=True)
class Promise:
    """The fields are the options of `audit`, with None where none was given."""

    input: str = "matrix"
    temperature: float | None = None
    max_logit: float | None = None
    steps: int | None = None
    returns: str = "matrix"
    batched: bool = False
    floor: float | None = None
    arrays: str = "numpy"
    dtype: str | None = None
    tolerance: float | None = None
    norm: str = "line"
    square: bool = False
    unit_targets: bool = False
    uniform_targets: bool = False
    symmetric: bool = False
    positive: bool = False

    @property
    def precision(self) -> Precision:
        return PRECISIONS[self.dtype or ("float64" if self.arrays == "numpy" else "float32")]

    @property
    def allowed_error(self) -> float:
        return self.tolerance or self.precision.tolerance

    @property
    def takes_logarithms(self) -> bool:
        return self.input != "matrix"

    @property
    def divisor(self) -> float:
        """A = exp(input / divisor), for logits and costs."""
        return (self.temperature or 1.0) * (-1 if self.input == "cost" else 1)

    @property
    def fixes_targets(self) -> bool:
        return self.unit_targets or self.uniform_targets

    @property
    def needs_square(self) -> bool:
        return self.square or self.symmetric

    @property
    def needs_positive(self) -> bool:
        """A zero in A is an infinite logit."""
        return self.positive or self.max_logit is not None

    def options_beyond(self, other: "Promise") -> dict[str, object]:
        """The options that turn `other` into this promise."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value != getattr(other, name)}


@dataclass(frozen=True)
class Traits:
    """What is learnt by loading a subject."""

    name: str
    has_iterations: bool = False
    takes_targets: bool = True
    default_iterations: int | None = None
    # The array libraries besides NumPy that loading it imported.
    libraries: tuple[str, ...] = ()


def as_flags(options: dict[str, object]) -> str:
    words = []
    for name, value in options.items():
        words.append("--" + name.replace("_", "-"))
        if value is not True:
            words.append(f"{value:g}" if isinstance(value, float) else str(value))
    return " ".join(words)
