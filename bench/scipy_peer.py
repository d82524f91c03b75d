"""Times HiGHS through SciPy on a game read from standard input. Only the solver's call is timed."""

import json
import sys
import time

import numpy as np
from scipy import optimize, sparse


def one_dimension(game: np.ndarray) -> tuple[float, float]:
    """The least sum of prices at which every row costs 1."""
    operations, resources = game.shape
    negated, bounds = -game, -np.ones(operations)
    start = time.perf_counter()
    result = optimize.linprog(np.ones(resources), A_ub=negated, b_ub=bounds, method="highs")
    return result.fun, time.perf_counter() - start


def partition(game: np.ndarray, k: int) -> tuple[float, float]:
    """The factorization program with a 0/1 F. Its variables are Y, then F, then the loss."""
    operations, resources = game.shape
    each, identity, ones = sparse.eye(k), sparse.eye(resources), np.ones((1, resources))
    # A row for each dimension, resource and operation: the blend covers the resource if it is assigned.
    blends = sparse.kron(each, np.tile(game, (resources, 1)))
    assigned = sparse.kron(each, sparse.block_diag([game[:, [j]] for j in range(resources)]))
    matrix = sparse.bmat(
        [
            [blends, -assigned, None],
            [-sparse.kron(each, ones), None, np.ones((k, 1))],
            [None, sparse.kron(np.ones((1, k)), identity), None],
        ],
        format="csr",
    )
    inequalities, size = k * (resources * operations + 1), k * resources
    least = np.r_[np.zeros(inequalities), np.ones(resources)]
    most = np.r_[np.full(inequalities, np.inf), np.ones(resources)]
    start = time.perf_counter()
    result = optimize.milp(
        np.r_[np.zeros(2 * size), 1],
        constraints=optimize.LinearConstraint(matrix, least, most),
        integrality=np.r_[np.zeros(size), np.ones(size), 0],
    )
    return result.fun, time.perf_counter() - start


def main() -> None:
    request = json.load(sys.stdin)
    game, k = np.array(request["game"]), request["k"]
    alpha, seconds = one_dimension(game) if k == 1 else partition(game, k)
    print(json.dumps({"alpha": alpha, "milliseconds": 1000 * seconds}))


if __name__ == "__main__":
    main()
