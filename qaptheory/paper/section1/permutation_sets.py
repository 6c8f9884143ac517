"""Before (1.2) and after (1.3). Two other ways to describe the permutation matrices.

Each restricts where X may be nonzero, and makes an entry that is alone in its column 1. So it is
enough to enumerate the supports.
"""

from qaptheory.claims.language import Cases, Claim, Twin
from qaptheory.paper.exact import (
    at_most_one_per_row,
    filled_columns,
    filled_rows,
    only_permutations,
)
from qaptheory.paper.notation import Birkhoff, Permutations, X, nonzeros

N_NONZEROS = only_permutations(
    filled_rows, filled_columns, lambda X: X.sum(axis=(1, 2)) <= X.shape[1]
)
TWO_MORE = only_permutations(
    filled_rows, filled_columns, lambda X: X.sum(axis=(1, 2)) <= X.shape[1] + 2
)

PERMUTATION_SETS = Claim.printed(
    "permutation-sets",
    "Two descriptions of the permutation matrices",
    "The permutation matrices are the nonnegative orthogonal matrices, and also the doubly "
    "stochastic matrices with n nonzeros.",
    Cases(
        "nonnegative orthogonal",
        only_permutations(at_most_one_per_row, filled_columns),
        twins={"zero columns allowed": Twin(statement=only_permutations(at_most_one_per_row))},
        sizes=(2, 3, 4),
        scope="all supports",
    ),
    Cases(
        "n nonzeros",
        N_NONZEROS,
        twins={"two more nonzeros": Twin(statement=TWO_MORE)},
        sizes=(2, 3, 4),
        scope="all supports",
    ),
    describes=r"\mathcal{P} = \{X \ge 0 : X^\top X = I\} = \{X \in \mathcal{D} : \|X\|_0 = n\}",
    symbols=[Permutations, X, Birkhoff, nonzeros],
)
