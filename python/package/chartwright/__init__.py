"""A deductive parsing engine: a parser is a short file of inference rules.

>>> import chartwright as cw
>>> result = cw.Parser("earley", "english").parse("I saw the man with the telescope", trees=2)
>>> result.status, result.count
('accepted', 2)
"""

from ._annotated import Annotated, Labelled
from ._compare import Comparison, Difference, compare, compare_many
from ._display import Page
from ._errors import (
    ChartwrightWarning,
    DataError,
    Error,
    GrammarError,
    InternalError,
    LimitError,
    RuleError,
    UsageError,
)
from ._evaluation import Scores
from ._files import Reading
from ._laws import Laws, ReadingClass
from ._magics import load_ipython_extension
from ._metrics import Contrasts, Derivations, Measurement, Meter, metrics
from ._native import VERSION as _VERSION
from ._options import Options
from ._parser import Generated, Parser
from ._results import Backtrack, Batch, Marginal, Result, WhyNot
from ._sources import Grammar, Lattice, System
from ._steps import Step, Stepper, Steps
from ._suites import Case, CaseResult, Suite
from ._surprisal import Surprisal
from ._training import Trained
from ._tree import Dependency, Tree
from ._verify import Verification, verify
from ._weights import Weights

__version__ = _VERSION

__all__ = [
    "Annotated",
    "Backtrack",
    "Batch",
    "Case",
    "CaseResult",
    "ChartwrightWarning",
    "Comparison",
    "Contrasts",
    "DataError",
    "Dependency",
    "Derivations",
    "Difference",
    "Error",
    "Generated",
    "Grammar",
    "GrammarError",
    "InternalError",
    "Labelled",
    "Lattice",
    "Laws",
    "LimitError",
    "Marginal",
    "Measurement",
    "Meter",
    "Options",
    "Page",
    "Parser",
    "Reading",
    "ReadingClass",
    "Result",
    "RuleError",
    "Scores",
    "Step",
    "Stepper",
    "Steps",
    "Suite",
    "Surprisal",
    "System",
    "Trained",
    "Tree",
    "UsageError",
    "Verification",
    "Weights",
    "WhyNot",
    "compare",
    "compare_many",
    "load_ipython_extension",
    "metrics",
    "verify",
]
